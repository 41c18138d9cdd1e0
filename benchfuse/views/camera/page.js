// Users' text reaches the page only through textContent and value.
import { centre, moved, paired, sorted, turned } from "/corners.js";

const $ = (id) => document.getElementById(id);
const NEW = "new";
const PAUSE_MS = 120;

let bench; // What the server knows: its cameras, meters and models.
let marks = []; // Each has a camera, corners, a name, a model, a card, and what was last seen.
let camera = 0, size = [1, 1];
let clicks = [], pointer = null, drag = null, chosen = null, corner = null;
let unsaved = false, over = false;

const here = () => marks.filter((mark) => mark.camera === camera);
const sent = ({ camera, name, model, corners }) => ({ camera, name, model, window: corners.flat() });

async function ask(path, body = {}) {
  const headers = { "Content-Type": "application/json" };
  const reply = await fetch(path, { method: "POST", headers, body: JSON.stringify(body) }).catch(() => {
    throw new Error("benchfuse no longer answers. Run `benchfuse camera setup` again.");
  });
  if (!reply.ok) throw new Error(await reply.text());
  return reply.json();
}

function say(element, text, good = false) {
  element.textContent = text;
  element.hidden = !text;
  element.classList.toggle("good", good);
}

const reporting = (action) => (event) => action(event).catch((error) => say($("notice"), error.message));

function changed() {
  unsaved = true;
  say($("notice"), "");
  render();
}

function shape(parent, tag, attributes) {
  const element = document.createElementNS($("overlay").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function classes(mark) {
  const state = !mark.seen ? "" : mark.seen.reason || clash(mark) ? "bad" : "good";
  return `${state} ${mark === chosen ? "chosen" : ""} ${mark.name ? "" : "unnamed"}`;
}

function draw() {
  const overlay = $("overlay"), pixel = size[0] / (overlay.clientWidth || size[0]);
  overlay.replaceChildren();
  here().forEach((mark, place) => {
    const group = shape(overlay, "g", { class: classes(mark), "data-mark": place });
    shape(group, "polygon", { points: mark.corners.join(" ") });
    mark.corners.forEach(([cx, cy], i) => shape(group, "circle", { cx, cy, r: 6 * pixel, "data-corner": i }));
    const [a, b] = mark.corners, [x, y] = centre([a, b]);
    const transform = `translate(${x} ${y}) rotate(${(Math.atan2(b[1] - a[1], b[0] - a[0]) * 180) / Math.PI})`;
    shape(group, "text", { transform, y: -11 * pixel, "font-size": 14 * pixel }).textContent = mark.name || "?";
  });
  if (!clicks.length) return;
  const group = shape(overlay, "g", { class: "pending" });
  shape(group, "polyline", { points: [...clicks, pointer ?? clicks[0]].join(" ") });
  for (const [cx, cy] of clicks) shape(group, "circle", { cx, cy, r: 4 * pixel });
}

function magnify() {
  const loupe = $("loupe"), pen = loupe.getContext("2d"), at = drag?.corner == null ? pointer : chosen.corners[corner];
  loupe.hidden = !at || (!clicks.length && drag?.corner == null);
  if (loupe.hidden) return;
  const reach = size[0] / 50, side = loupe.width;
  loupe.classList.toggle("left", at[0] > size[0] / 2);
  pen.clearRect(0, 0, side, side);
  pen.drawImage($("picture"), at[0] - reach, at[1] - reach, 2 * reach, 2 * reach, 0, 0, side, side);
  pen.fillStyle = "#6cb6ff";
  pen.fillRect(side / 2, 0, 1, side);
  pen.fillRect(0, side / 2, side, 1);
}

function hint() {
  if ($("stage").hidden) return "";
  if (clicks.length) return `${4 - clicks.length} more to click. Esc starts this display again.`;
  if (here().some((mark) => !mark.name)) return "Now choose which meter that display belongs to.";
  if (!here().length) return "Click the four corners of a display's glass, in any order.";
  return "Drag a corner or a whole display to adjust it, or click the four corners of another.";
}

function clash(mark) {
  const twin = mark.name && marks.find((other) => other !== mark && other.name === mark.name);
  if (!twin) return "";
  const where = twin.camera === mark.camera ? "" : ` on the camera ${bench.cameras[twin.camera]}`;
  return `This meter has another display${where}. Remove one of them.`;
}

function render() {
  $("hint").textContent = hint();
  $("save").disabled = !marks.length && !unsaved;
  $("file").textContent = bench.file + (unsaved ? " (not saved)" : "");
  const waiting = bench.meters.filter(({ name }) => !marks.some((mark) => mark.name === name));
  $("waiting").textContent = waiting.length ? `Not marked: ${waiting.map((each) => each.name).join(", ")}` : "";
  for (const mark of marks) {
    const part = (name) => mark.card.querySelector(name), { text, reason, crop } = mark.seen ?? {};
    mark.card.hidden = mark.camera !== camera;
    mark.card.className = classes(mark);
    part("output").textContent = text ?? "—";
    part(".reason").textContent = clash(mark) || (reason ?? "");
    part(".crop").hidden = !crop;
    if (crop) part(".crop").src = crop;
  }
  draw();
}

function fillCard(mark) {
  const part = (name) => mark.card.querySelector(name), choice = part(".meter");
  const meters = bench.meters.map(({ name, model }, i) => new Option(name === model ? name : `${name} (${model})`, i));
  choice.replaceChildren(new Option("Which meter is this?", ""), ...meters, new Option("A new meter…", NEW));
  const known = bench.meters.findIndex((each) => each.name === mark.name);
  choice.value = known >= 0 ? known : mark.name || !meters.length ? NEW : "";
  part(".model").replaceChildren(new Option("Its model…", ""), ...bench.models.map((each) => new Option(each, each)));
  part(".new").hidden = choice.value !== NEW;
  if (choice.value === NEW) [part(".name").value, part(".model").value] = [mark.name, mark.model];
}

function freeName(model) {
  const taken = [...bench.meters, ...marks].map((each) => each.name.toLowerCase()), stem = model.toLowerCase();
  let name = stem;
  for (let count = 2; taken.includes(name); count++) name = `${stem}-${count}`;
  return name;
}

function add(mark) {
  mark.card = $("cards").appendChild($("card").content.firstElementChild.cloneNode(true));
  const part = (name) => mark.card.querySelector(name);
  const name = () => {
    const choice = part(".meter").value, typed = { name: part(".name").value.trim(), model: part(".model").value };
    const meter = choice === NEW ? typed : bench.meters[choice];
    part(".new").hidden = choice !== NEW;
    Object.assign(mark, { name: meter?.name ?? "", model: meter?.model ?? "", seen: null });
    changed();
  };
  part(".meter").onchange = part(".name").oninput = name;
  part(".model").onchange = ({ target }) => {
    if (target.value && !part(".name").value) part(".name").value = freeName(target.value);
    name();
  };
  part(".rotate").onclick = () => { mark.corners = turned(mark.corners); changed(); };
  part(".remove").onclick = () => { remove(mark); changed(); };
  mark.card.onpointerdown = () => { [chosen, corner] = [mark, null]; render(); };
  marks.push(mark);
  fillCard(mark);
  return mark;
}

function remove(mark) {
  marks = marks.filter((each) => each !== mark);
  mark.card.remove();
  if (chosen === mark) chosen = null;
}

function showBench(shown = camera) {
  if (shown !== camera) [camera, clicks, chosen, $("stage").hidden] = [shown, [], null, true];
  $("cameras").replaceChildren(...bench.cameras.map((name, place) => {
    const button = document.createElement("button");
    button.textContent = /^\d+$/.test(name) ? `Webcam ${name}` : name;
    button.setAttribute("aria-pressed", place === camera);
    button.onclick = () => showBench(place);
    return button;
  }));
  $("simulated").hidden = !bench.simulated;
  $("another").hidden = bench.simulated || !bench.cameras.length;
  $("new-camera").hidden = bench.cameras.length > 0;
  render();
}

function place(event) {
  const box = $("overlay").getBoundingClientRect();
  const shares = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
  return shares.map((share, axis) => Math.max(0, Math.min(size[axis] - 1, Math.round(share * size[axis]))));
}

$("overlay").onpointerdown = (event) => {
  if (event.button) return;
  const group = event.target.closest("[data-mark]"), { corner: held } = event.target.dataset;
  pointer = place(event);
  if (group && !clicks.length) {
    [chosen, corner] = [here()[group.dataset.mark], held === undefined ? null : Number(held)];
    drag = { from: pointer, corners: chosen.corners, corner };
    $("overlay").setPointerCapture(event.pointerId);
  } else if (!clicks.some(([x, y]) => Math.hypot(x - pointer[0], y - pointer[1]) < 3) && clicks.push(pointer) === 4) {
    [chosen, corner, clicks] = [add({ camera, corners: sorted(clicks), name: "", model: "" }), null, []];
    changed();
  }
  render();
  magnify();
};
$("overlay").onpointermove = (event) => {
  pointer = place(event);
  if (drag) {
    chosen.corners = moved(drag.corners, corner, pointer.map((each, axis) => each - drag.from[axis]), size);
    changed();
  } else if (clicks.length) draw();
  magnify();
};
$("overlay").onpointerup = $("overlay").onpointercancel = () => { drag = null; magnify(); };

onkeydown = (event) => {
  const shift = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
  if (event.key === "Escape") {
    clicks = [];
    render();
    magnify();
  } else if (shift && chosen && !event.target.matches("input, select")) {
    event.preventDefault();
    chosen.corners = moved(chosen.corners, corner, shift, size);
    changed();
  }
};
onbeforeunload = (event) => { if (unsaved && !over) event.preventDefault(); };

$("another").onclick = () => { $("new-camera").hidden = !$("new-camera").hidden; $("address").select(); };
$("new-camera").onsubmit = reporting(async (event) => {
  event.preventDefault();
  const camera = $("address").value;
  $("address").value = ""; // It may hold a password.
  const added = await ask("/camera", { camera });
  bench = added.bench;
  say($("notice"), "");
  showBench(added.place);
});
$("save").onclick = reporting(async () => {
  const outcome = await ask("/save", { marks: marks.map(sent) });
  [bench, unsaved] = [outcome.bench, !outcome.saved];
  // Meters that another program has marked meanwhile must not look as if they were removed here.
  adopt(outcome.saved ? [] : outcome.arrived);
  marks.forEach(fillCard);
  showBench();
  say($("notice"), outcome.message, outcome.saved && !outcome.warned);
});
$("finish").onclick = reporting(async () => {
  if (unsaved && !confirm("Finish without saving?")) return;
  const { message } = await ask("/finish");
  over = true;
  document.querySelector("main").hidden = $("save").hidden = $("finish").hidden = true;
  say($("notice"), message, true);
});

function adopt(names) {
  for (const { name, model, camera, window } of bench.meters) {
    const wanted = window && names.includes(name) && !marks.some((mark) => mark.name === name);
    if (wanted) add({ name, model, camera, corners: paired(window) });
  }
}

async function look() {
  const shown = here(), asked = camera;
  const view = await ask("/look", { camera, marks: shown.map(sent) });
  if (asked !== camera) return;
  shown.forEach((mark, i) => { mark.seen = view.displays[i]; });
  if (view.picture) {
    size = view.size;
    $("picture").src = view.picture;
    await $("picture").decode();
    $("overlay").setAttribute("viewBox", `0 0 ${size.join(" ")}`);
    $("stage").style.setProperty("--aspect", size[0] / size[1]);
    $("stage").hidden = false;
  }
  return view.problem;
}

history.replaceState(null, "", "/");
bench = await ask("/bench");
adopt(bench.meters.map((each) => each.name));
showBench(bench.first);
while (!over) {
  if (bench.cameras.length && !document.hidden) {
    const problem = await look().catch((error) => {
      for (const mark of marks) mark.seen = null;
      return error.message;
    });
    say($("trouble"), problem ?? "");
    $("stage").classList.toggle("lost", Boolean(problem));
    render();
  }
  await new Promise((resume) => setTimeout(resume, PAUSE_MS));
}
