// Shows the values of a plot's curves at the pointer.
const readout = document.getElementById("readout");
const cursor = document.getElementById("cursor");

function hide() {
  readout.hidden = cursor.hidden = true;
}

function valueAt(line, x, reach) {
  const after = line.x.findIndex((each) => each >= x);
  if (line.dots) {
    const gaps = line.x.map((each) => Math.abs(each - x));
    const least = Math.min(...gaps);
    return least <= reach ? line.y[gaps.indexOf(least)] : null;
  }
  if (after < 1) return null;
  const share = (x - line.x[after - 1]) / (line.x[after] - line.x[after - 1]);
  return line.y[after - 1] + share * (line.y[after] - line.y[after - 1]);
}

function addRow(text, colour) {
  const row = readout.appendChild(document.createElement("div"));
  row.textContent = text;
  row.style.color = colour;
}

function show(event, svg, panels) {
  const frame = svg.getBoundingClientRect();
  const across = (event.clientX - frame.left) / frame.width;
  const up = (frame.bottom - event.clientY) / frame.height;
  const panel = panels.find(({ box }) => box[0] <= across && across <= box[2] && box[1] <= up && up <= box[3]);
  if (!panel) return hide();
  const { box, limits: [low, high] } = panel;
  const at = (share) => (panel.log ? low * (high / low) ** share : low + (high - low) * share);
  const share = (across - box[0]) / (box[2] - box[0]);
  const x = at(share);
  const step = Math.abs(at(share + 0.002) - x);
  readout.replaceChildren();
  addRow(`${panel.xlabel}: ${x.toFixed(Math.min(9, Math.max(0, Math.ceil(-Math.log10(step)))))}`, "");
  for (const line of panel.lines) {
    const y = valueAt(line, x, 4 * step);
    if (y !== null && readout.children.length < 14) {
      addRow(`${[line.label, panel.ylabel].filter(Boolean).join(", ")}: ${y.toFixed(2)}`, line.colour);
    }
  }
  readout.hidden = cursor.hidden = false;
  const flips = event.clientX + 20 + readout.offsetWidth > innerWidth;
  readout.style.left = `${event.clientX + (flips ? -14 - readout.offsetWidth : 14)}px`;
  readout.style.top = `${Math.min(event.clientY + 14, innerHeight - readout.offsetHeight)}px`;
  cursor.style.left = `${event.clientX}px`;
  cursor.style.top = `${frame.bottom - box[3] * frame.height}px`;
  cursor.style.height = `${(box[3] - box[1]) * frame.height}px`;
}

for (const data of document.querySelectorAll("figure > script")) {
  const svg = data.parentNode.querySelector("svg");
  const panels = JSON.parse(data.textContent);
  svg.addEventListener("pointermove", (event) => show(event, svg, panels));
  svg.addEventListener("pointerleave", hide);
}
addEventListener("scroll", hide);
