"use strict";

function select(section, number) {
  section.querySelectorAll(".selected").forEach((old) => old.classList.remove("selected"));
  section.querySelectorAll(`[data-bag="${number}"]`).forEach((it) => it.classList.add("selected"));
  const bag = section.querySelector(`.bag[data-bag="${number}"]`);
  if (!bag) return;
  section.querySelector(".selection").textContent = bag.querySelector("title").textContent;
  for (const member of bag.dataset.members.split(" ")) {
    const vertex = section.querySelector(`[data-vertex="${member}"]`);
    vertex?.classList.add("selected");
    vertex?.parentNode.append(vertex); // On top of the others.
  }
}

function makeZoomable(svg) {
  const [view, whole] = [svg.viewBox.baseVal, svg.getAttribute("viewBox")];
  svg.insertAdjacentHTML("afterend", "<figcaption>Ctrl+scroll zooms, dragging moves, and a double click resets.</figcaption>");
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const factor = event.deltaY < 0 ? 0.8 : 1.25;
    view.x = at.x + (view.x - at.x) * factor;
    view.y = at.y + (view.y - at.y) * factor;
    view.width *= factor;
    view.height *= factor;
  });
  svg.addEventListener("mousemove", (event) => {
    if (event.buttons !== 1) return;
    view.x -= (event.movementX * view.width) / svg.clientWidth;
    view.y -= (event.movementY * view.width) / svg.clientWidth;
  });
  svg.addEventListener("dblclick", () => svg.setAttribute("viewBox", whole));
}

for (const section of document.querySelectorAll("section")) {
  const choose = (element) => element && select(section, element.dataset.bag);
  for (const kind of ["click", "focusin"]) {
    section.addEventListener(kind, (event) => choose(event.target.closest("[data-bag]")));
  }
  choose(section.querySelector(".slowest"));
  section.querySelectorAll("svg").forEach(makeZoomable);
}
