<?xml version='1.0' encoding='utf-8'?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="https://ptb.de/dcc https://ptb.de/dcc/v3.3.0/dcc.xsd" schemaVersion="3.3.0">
  <dcc:administrativeData>
    <dcc:dccSoftware>
      <dcc:software>
        <dcc:name>
          <dcc:content>benchfuse</dcc:content>
        </dcc:name>
        <dcc:release>0.2.0</dcc:release>
      </dcc:software>
    </dcc:dccSoftware>
    <dcc:coreData>
      <dcc:countryCodeISO3166_1>DE</dcc:countryCodeISO3166_1>
      <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
      <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
      <dcc:uniqueIdentifier>EXAMPLE-002</dcc:uniqueIdentifier>
      <dcc:beginPerformanceDate>2026-12-24</dcc:beginPerformanceDate>
      <dcc:endPerformanceDate>2026-12-24</dcc:endPerformanceDate>
      <dcc:performanceLocation>laboratory</dcc:performanceLocation>
      <dcc:issueDate>2026-12-24</dcc:issueDate>
    </dcc:coreData>
    <dcc:items>
      <dcc:item>
        <dcc:name>
          <dcc:content>SIMULATED multimeter</dcc:content>
        </dcc:name>
        <dcc:model>34461A</dcc:model>
        <dcc:identifications>
          <dcc:identification>
            <dcc:issuer>manufacturer</dcc:issuer>
            <dcc:value>SIMULATED-34461A</dcc:value>
            <dcc:name>
              <dcc:content>Serial number</dcc:content>
            </dcc:name>
          </dcc:identification>
        </dcc:identifications>
      </dcc:item>
    </dcc:items>
    <dcc:calibrationLaboratory>
      <dcc:contact>
        <dcc:name>
          <dcc:content>Example Laboratory</dcc:content>
        </dcc:name>
        <dcc:location>
          <dcc:countryCode>DE</dcc:countryCode>
          <dcc:further>
            <dcc:content>1 Example Street
Example Town</dcc:content>
          </dcc:further>
        </dcc:location>
      </dcc:contact>
    </dcc:calibrationLaboratory>
    <dcc:respPersons>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content>The head of the laboratory</dcc:content>
          </dcc:name>
        </dcc:person>
        <dcc:mainSigner>true</dcc:mainSigner>
      </dcc:respPerson>
    </dcc:respPersons>
    <dcc:customer>
      <dcc:name>
        <dcc:content>Example Customer</dcc:content>
      </dcc:name>
      <dcc:location>
        <dcc:further>
          <dcc:content>2 Example Road</dcc:content>
        </dcc:further>
      </dcc:location>
    </dcc:customer>
    <dcc:statements>
      <dcc:statement>
        <dcc:name>
          <dcc:content>SIMULATED</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>SIMULATED: the readings come from simulated instruments. This certifies nothing.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Conformity</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>Within tolerance at 8 of 9 points. No statement of conformity is made for 1 point.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Decision rule</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>Simple acceptance (ILAC-G8): a point passes if its error is within the tolerance, with no guard band. Near the tolerance, the risk of a false decision is up to 50 %. Where U exceeds the tolerance, a point is undecided, unless it fails by more than U.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Specification</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>34461A, DC volts (1 year, ±5 °C; second-hand, not checked against the maker's own document). Source: Data sheet 5991-1983EN, as transcribed in gtrfrk83/Calibration_Automation.</dcc:content>
          <dcc:content>34461A, AC volts, AC current (1 year, ±5 °C, 90 minutes' warm-up, sine, slow filter; second-hand, not checked against the maker's own document). Source: Data sheet 5991-1983EN, as transcribed in gtrfrk83/Calibration_Automation.</dcc:content>
          <dcc:content>34461A, resistance, DC current (1 year, ±5 °C, 90 minutes' warm-up, NPLC 10 or 100, autozero on; second-hand, not checked against the maker's own document). Source: Data sheet 5991-1983EN, as transcribed in gtrfrk83/Calibration_Automation.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Uncertainty</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>U is the expanded uncertainty of the error, with the coverage factor k = 2, for about 95 % probability. It combines the specification of the standard with the resolution or the scatter of the item and, where they apply, with loading, leads and test current (JCGM 100).</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Traceability</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>The results are traceable to the SI as far as the standards' own certificates are, which are listed here as the laboratory has stated them. The standards are taken to be within their specifications.</dcc:content>
          <dcc:content>Fluke 5520A, DC volts (1 year, ±5 °C, 99 %; second-hand, not checked against the maker's own document). Source: Other projects' transcriptions of the maker's data sheet.</dcc:content>
          <dcc:content>Fluke 5520A, AC volts (1 year, ±5 °C, 99 %, sine; second-hand, not checked against the maker's own document). Source: The 5520A service manual, as transcribed in gtrfrk83/Calibration_Automation.</dcc:content>
          <dcc:content>Fluke 5520A, resistance (1 year, ±5 °C, 99 %, four wires, zeroed within 7 days; second-hand, not checked against the maker's own document). Source: The 5520A service manual, as transcribed in gtrfrk83/Calibration_Automation.</dcc:content>
          <dcc:content>Fluke 5520A, DC current (1 year, ±5 °C, 99 %; second-hand, not checked against the maker's own document). Source: The 5520A service manual, as transcribed in gtrfrk83/Calibration_Automation.</dcc:content>
          <dcc:content>Fluke 5520A, AC current (1 year, ±5 °C, 99 %, sine, LCOMP off; without the adder for the voltage across the load; from the maker's manual, and second-hand, not checked against the maker's own document). Source: Up to 3 A, page 9 of the 5520A manual's supplement 7/11; above that, the service manual as transcribed in gtrfrk83/Calibration_Automation.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Scope</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>Not calibrated: DC volts on the 0.1 V, 1 V, 1000 V ranges; AC volts on the 0.1 V, 1 V, 100 V, 750 V ranges; resistance on the 100 Ω, 10 kΩ, 100 kΩ, 1 MΩ, 10 MΩ, 100 MΩ ranges; DC current on the 100 µA, 1 mA, 1 A, 3 A, 10 A ranges; AC current on the 100 µA, 1 mA, 10 mA, 1 A, 3 A, 10 A ranges; any function or range that is not in the results.</dcc:content>
          <dcc:content>The results concern only the item named here, at the time of its calibration. No accreditation is claimed. This certificate may be reproduced only in full.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Remarks</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>Made up</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Readings</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>functions.jsonl, SHA-256 302b38b0c3fa0ff6dad06aa822a2364433032bf27c20c5d6b6b9d164329b04c7</dcc:content>
        </dcc:declaration>
      </dcc:statement>
    </dcc:statements>
  </dcc:administrativeData>
  <dcc:measurementResults>
    <dcc:usedMethods>
      <dcc:usedMethod>
        <dcc:name>
          <dcc:content>Direct comparison</dcc:content>
        </dcc:name>
        <dcc:description>
          <dcc:content>Direct comparison with the Fluke 5520A. The error is the item's reading less the applied value. Of repeated readings, the one with the largest error is given. Recorded and evaluated with benchfuse 0.2.0.</dcc:content>
        </dcc:description>
      </dcc:usedMethod>
    </dcc:usedMethods>
    <dcc:measuringEquipments>
      <dcc:measuringEquipment>
        <dcc:name>
          <dcc:content>Fluke 5520A</dcc:content>
        </dcc:name>
        <dcc:description>
          <dcc:content>Certificate EXAMPLE-STANDARD, issued by Example Institute. Next calibration due on 2099-01-01.</dcc:content>
        </dcc:description>
        <dcc:model>5520A</dcc:model>
        <dcc:identifications>
          <dcc:identification>
            <dcc:issuer>manufacturer</dcc:issuer>
            <dcc:value>SIMULATED1</dcc:value>
            <dcc:name>
              <dcc:content>Serial number</dcc:content>
            </dcc:name>
          </dcc:identification>
          <dcc:identification>
            <dcc:issuer>other</dcc:issuer>
            <dcc:value>EXAMPLE-STANDARD</dcc:value>
            <dcc:name>
              <dcc:content>Calibration certificate</dcc:content>
            </dcc:name>
          </dcc:identification>
        </dcc:identifications>
      </dcc:measuringEquipment>
    </dcc:measuringEquipments>
    <dcc:influenceConditions>
      <dcc:influenceCondition>
        <dcc:name>
          <dcc:content>Ambient conditions</dcc:content>
        </dcc:name>
        <dcc:data>
          <dcc:text>
            <dcc:content>23 ± 1 °C, 40 % RH</dcc:content>
          </dcc:text>
        </dcc:data>
      </dcc:influenceCondition>
    </dcc:influenceConditions>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content>DC volts, SIMULATED</dcc:content>
      </dcc:name>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content>10 V range</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:list>
              <dcc:quantity refType="basic_referenceValue">
                <dcc:name>
                  <dcc:content>Applied value</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>5.000000</si:value>
                  <si:unit>\volt</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Reading</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>4.999917</si:value>
                  <si:unit>\volt</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Error</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>-0.000083</si:value>
                  <si:unit>\volt</si:unit>
                  <si:measurementUncertaintyUnivariate>
                    <si:expandedMU>
                      <si:valueExpandedMU>0.000063</si:valueExpandedMU>
                      <si:coverageFactor>2</si:coverageFactor>
                      <si:coverageProbability>0.95</si:coverageProbability>
                    </si:expandedMU>
                  </si:measurementUncertaintyUnivariate>
                </si:real>
                <dcc:measurementMetaData>
                  <dcc:metaData refType="basic_conformity">
                    <dcc:conformity>pass</dcc:conformity>
                    <dcc:data>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>-0.000224</si:value>
                          <si:unit>\volt</si:unit>
                        </si:real>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>0.000224</si:value>
                          <si:unit>\volt</si:unit>
                        </si:real>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
            </dcc:list>
            <dcc:list>
              <dcc:quantity refType="basic_referenceValue">
                <dcc:name>
                  <dcc:content>Applied value</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>10.00000</si:value>
                  <si:unit>\volt</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Reading</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>9.99988</si:value>
                  <si:unit>\volt</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Error</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>-0.00012</si:value>
                  <si:unit>\volt</si:unit>
                  <si:measurementUncertaintyUnivariate>
                    <si:expandedMU>
                      <si:valueExpandedMU>0.00011</si:valueExpandedMU>
                      <si:coverageFactor>2</si:coverageFactor>
                      <si:coverageProbability>0.95</si:coverageProbability>
                    </si:expandedMU>
                  </si:measurementUncertaintyUnivariate>
                </si:real>
                <dcc:measurementMetaData>
                  <dcc:metaData refType="basic_conformity">
                    <dcc:conformity>pass</dcc:conformity>
                    <dcc:data>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>-0.00039</si:value>
                          <si:unit>\volt</si:unit>
                        </si:real>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>0.00039</si:value>
                          <si:unit>\volt</si:unit>
                        </si:real>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
        <dcc:result>
          <dcc:name>
            <dcc:content>100 V range</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:list>
              <dcc:quantity refType="basic_referenceValue">
                <dcc:name>
                  <dcc:content>Applied value</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>20.00000</si:value>
                  <si:unit>\volt</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Reading</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>19.99956</si:value>
                  <si:unit>\volt</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Error</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>-0.00044</si:value>
                  <si:unit>\volt</si:unit>
                  <si:measurementUncertaintyUnivariate>
                    <si:expandedMU>
                      <si:valueExpandedMU>0.00021</si:valueExpandedMU>
                      <si:coverageFactor>2</si:coverageFactor>
                      <si:coverageProbability>0.95</si:coverageProbability>
                    </si:expandedMU>
                  </si:measurementUncertaintyUnivariate>
                </si:real>
                <dcc:measurementMetaData>
                  <dcc:metaData refType="basic_conformity">
                    <dcc:conformity>pass</dcc:conformity>
                    <dcc:data>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>-0.00149</si:value>
                          <si:unit>\volt</si:unit>
                        </si:real>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>0.00149</si:value>
                          <si:unit>\volt</si:unit>
                        </si:real>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content>AC volts, SIMULATED</dcc:content>
      </dcc:name>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content>10 V range</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:list>
              <dcc:quantity refType="basic_referenceValue">
                <dcc:name>
                  <dcc:content>Applied value</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>10.0000</si:value>
                  <si:unit>\volt</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content>Frequency</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>1000.0</si:value>
                  <si:unit>\hertz</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Reading</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>9.9953</si:value>
                  <si:unit>\volt</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Error</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>-0.0047</si:value>
                  <si:unit>\volt</si:unit>
                  <si:measurementUncertaintyUnivariate>
                    <si:expandedMU>
                      <si:valueExpandedMU>0.0017</si:valueExpandedMU>
                      <si:coverageFactor>2</si:coverageFactor>
                      <si:coverageProbability>0.95</si:coverageProbability>
                    </si:expandedMU>
                  </si:measurementUncertaintyUnivariate>
                </si:real>
                <dcc:measurementMetaData>
                  <dcc:metaData refType="basic_conformity">
                    <dcc:conformity>pass</dcc:conformity>
                    <dcc:data>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>-0.0089</si:value>
                          <si:unit>\volt</si:unit>
                        </si:real>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>0.0089</si:value>
                          <si:unit>\volt</si:unit>
                        </si:real>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content>resistance, SIMULATED</dcc:content>
      </dcc:name>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content>1 kΩ range</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:list>
              <dcc:description>
                <dcc:content>No statement of conformity: a specification that it rests on is unconfirmed.</dcc:content>
              </dcc:description>
              <dcc:quantity refType="basic_referenceValue">
                <dcc:name>
                  <dcc:content>Applied value</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>1000.000</si:value>
                  <si:unit>\ohm</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Reading</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>1000.055</si:value>
                  <si:unit>\ohm</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Error</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>0.055</si:value>
                  <si:unit>\ohm</si:unit>
                  <si:measurementUncertaintyUnivariate>
                    <si:expandedMU>
                      <si:valueExpandedMU>0.038</si:valueExpandedMU>
                      <si:coverageFactor>2</si:coverageFactor>
                      <si:coverageProbability>0.95</si:coverageProbability>
                    </si:expandedMU>
                  </si:measurementUncertaintyUnivariate>
                </si:real>
                <dcc:measurementMetaData>
                  <dcc:metaData>
                    <dcc:data>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>-0.110</si:value>
                          <si:unit>\ohm</si:unit>
                        </si:real>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>0.110</si:value>
                          <si:unit>\ohm</si:unit>
                        </si:real>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content>DC current, SIMULATED</dcc:content>
      </dcc:name>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content>10 mA range</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:list>
              <dcc:quantity refType="basic_referenceValue">
                <dcc:name>
                  <dcc:content>Applied value</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>0.00500000</si:value>
                  <si:unit>\ampere</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Reading</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>0.00499916</si:value>
                  <si:unit>\ampere</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Error</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>-0.00000084</si:value>
                  <si:unit>\ampere</si:unit>
                  <si:measurementUncertaintyUnivariate>
                    <si:expandedMU>
                      <si:valueExpandedMU>0.00000059</si:valueExpandedMU>
                      <si:coverageFactor>2</si:coverageFactor>
                      <si:coverageProbability>0.95</si:coverageProbability>
                    </si:expandedMU>
                  </si:measurementUncertaintyUnivariate>
                </si:real>
                <dcc:measurementMetaData>
                  <dcc:metaData refType="basic_conformity">
                    <dcc:conformity>pass</dcc:conformity>
                    <dcc:data>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>-0.00000449</si:value>
                          <si:unit>\ampere</si:unit>
                        </si:real>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>0.00000449</si:value>
                          <si:unit>\ampere</si:unit>
                        </si:real>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
            </dcc:list>
            <dcc:list>
              <dcc:quantity refType="basic_referenceValue">
                <dcc:name>
                  <dcc:content>Applied value</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>0.01000000</si:value>
                  <si:unit>\ampere</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Reading</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>0.00999860</si:value>
                  <si:unit>\ampere</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Error</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>-0.00000140</si:value>
                  <si:unit>\ampere</si:unit>
                  <si:measurementUncertaintyUnivariate>
                    <si:expandedMU>
                      <si:valueExpandedMU>0.00000097</si:valueExpandedMU>
                      <si:coverageFactor>2</si:coverageFactor>
                      <si:coverageProbability>0.95</si:coverageProbability>
                    </si:expandedMU>
                  </si:measurementUncertaintyUnivariate>
                </si:real>
                <dcc:measurementMetaData>
                  <dcc:metaData refType="basic_conformity">
                    <dcc:conformity>pass</dcc:conformity>
                    <dcc:data>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>-0.00000699</si:value>
                          <si:unit>\ampere</si:unit>
                        </si:real>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>0.00000699</si:value>
                          <si:unit>\ampere</si:unit>
                        </si:real>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
        <dcc:result>
          <dcc:name>
            <dcc:content>100 mA range</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:list>
              <dcc:quantity refType="basic_referenceValue">
                <dcc:name>
                  <dcc:content>Applied value</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>0.0200000</si:value>
                  <si:unit>\ampere</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Reading</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>0.0199986</si:value>
                  <si:unit>\ampere</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Error</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>-0.0000014</si:value>
                  <si:unit>\ampere</si:unit>
                  <si:measurementUncertaintyUnivariate>
                    <si:expandedMU>
                      <si:valueExpandedMU>0.0000018</si:valueExpandedMU>
                      <si:coverageFactor>2</si:coverageFactor>
                      <si:coverageProbability>0.95</si:coverageProbability>
                    </si:expandedMU>
                  </si:measurementUncertaintyUnivariate>
                </si:real>
                <dcc:measurementMetaData>
                  <dcc:metaData refType="basic_conformity">
                    <dcc:conformity>pass</dcc:conformity>
                    <dcc:data>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>-0.0000149</si:value>
                          <si:unit>\ampere</si:unit>
                        </si:real>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>0.0000149</si:value>
                          <si:unit>\ampere</si:unit>
                        </si:real>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content>AC current, SIMULATED</dcc:content>
      </dcc:name>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content>100 mA range</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:list>
              <dcc:quantity refType="basic_referenceValue">
                <dcc:name>
                  <dcc:content>Applied value</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>0.100000</si:value>
                  <si:unit>\ampere</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content>Frequency</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>1000.0</si:value>
                  <si:unit>\hertz</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Reading</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>0.100077</si:value>
                  <si:unit>\ampere</si:unit>
                </si:real>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Error</dcc:content>
                </dcc:name>
                <si:real>
                  <si:value>0.000077</si:value>
                  <si:unit>\ampere</si:unit>
                  <si:measurementUncertaintyUnivariate>
                    <si:expandedMU>
                      <si:valueExpandedMU>0.000047</si:valueExpandedMU>
                      <si:coverageFactor>2</si:coverageFactor>
                      <si:coverageProbability>0.95</si:coverageProbability>
                    </si:expandedMU>
                  </si:measurementUncertaintyUnivariate>
                </si:real>
                <dcc:measurementMetaData>
                  <dcc:metaData refType="basic_conformity">
                    <dcc:conformity>pass</dcc:conformity>
                    <dcc:data>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>-0.000140</si:value>
                          <si:unit>\ampere</si:unit>
                        </si:real>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper tolerance limit</dcc:content>
                        </dcc:name>
                        <si:real>
                          <si:value>0.000140</si:value>
                          <si:unit>\ampere</si:unit>
                        </si:real>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
  </dcc:measurementResults>
</dcc:digitalCalibrationCertificate>
