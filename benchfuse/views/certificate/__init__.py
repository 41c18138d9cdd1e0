"""One meter's calibration certificate, as a PDF or as a Digital Calibration Certificate."""
