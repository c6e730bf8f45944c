"use strict";
const all = (root, selector) => [...root.querySelectorAll(selector)];
const FIRST_ROWS = 25;

function setUpPlan(section) {
  const map = section.querySelector(".map");
  const bar = section.querySelector(".scale");
  const { width, height } = map.viewBox.baseVal;
  let view = { x: 0, y: 0, k: 1 };

  function show(next) {
    view = next;
    map.setAttribute("viewBox", `${view.x} ${view.y} ${width * view.k} ${height * view.k}`);
    map.style.setProperty("--k", view.k);
    const acrossNm = (width * view.k) / map.dataset.unitsPerNm;
    const barNm = [50, 20, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05].find((nm) => nm <= acrossNm / 6) ?? 0.02;
    bar.style.width = `${(100 * barNm) / acrossNm}%`;
    bar.textContent = `${barNm} NM`;
  }

  // Keeps the point under the pointer, or else the middle, where it is.
  function zoom(factor, event) {
    const box = map.getBoundingClientRect();
    const across = event ? (event.clientX - box.left) / box.width : 0.5;
    const down = event ? (event.clientY - box.top) / box.height : 0.5;
    const k = Math.min(2, Math.max(1 / 64, view.k * factor));
    show({ x: view.x + across * width * (view.k - k), y: view.y + down * height * (view.k - k), k });
  }

  for (const button of all(section, "[data-zoom]")) {
    button.onclick = () => (+button.dataset.zoom ? zoom(+button.dataset.zoom) : show({ x: 0, y: 0, k: 1 }));
  }
  map.ondblclick = (event) => zoom(0.5, event);
  map.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(event.deltaY > 0 ? 1.25 : 0.8, event);
  }, { passive: false });
  map.onpointerdown = (start) => {
    const from = view;
    const units = (width * view.k) / map.getBoundingClientRect().width;
    map.setPointerCapture(start.pointerId);
    map.onpointermove = (now) => show({
      x: from.x - (now.clientX - start.clientX) * units,
      y: from.y - (now.clientY - start.clientY) * units,
      k: from.k,
    });
  };
  map.onlostpointercapture = () => (map.onpointermove = null);

  const category = section.querySelector("[data-category]");
  function switchLayers() {
    for (const box of all(section, "[data-switch]")) {
      all(map, `[data-layer=${box.dataset.switch}]`).forEach((layer) => layer.classList.toggle("off", !box.checked));
    }
    for (const path of all(map, "[data-categories]")) {
      path.classList.toggle("other", !path.dataset.categories.includes(category.value));
    }
    all(section, "[data-shown]").forEach((shown) => (shown.textContent = category.value));
  }
  section.onchange = switchLayers;
  switchLayers();
  show(view);
}

function setUpTable(section) {
  const body = section.querySelector("tbody");
  const filter = section.querySelector("[data-filter]");
  const showAll = section.querySelector("[data-all]");

  function refresh() {
    let matched = 0;
    let shown = 0;
    for (const row of body.rows) {
      const matches = row.textContent.toLowerCase().includes(filter.value.toLowerCase());
      matched += matches;
      row.hidden = !(matches && (showAll.checked || matched <= FIRST_ROWS || row.className === "controlling"));
      shown += !row.hidden;
    }
    section.querySelector("[data-count]").textContent = `Showing ${shown} of ${body.rows.length} rows.`;
  }

  const headings = all(section, "th");
  headings.forEach((heading, column) => {
    heading.tabIndex = 0;
    heading.onkeydown = (event) => event.key === "Enter" && heading.click();
    heading.onclick = () => {
      const way = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", way > 0 ? "ascending" : "descending");
      const text = (row) => row.cells[column].textContent;
      const number = (row) => (Number.isNaN(parseFloat(text(row))) ? -1e9 : parseFloat(text(row)));
      const compare = heading.classList.contains("n")
        ? (a, b) => number(a) - number(b)
        : (a, b) => text(a).localeCompare(text(b), "en", { numeric: true });
      body.append(...[...body.rows].sort((a, b) => way * compare(a, b)));
      refresh();
    };
  });
  section.oninput = refresh;
  refresh();
}

all(document, ".plan").forEach(setUpPlan);
all(document, ".penetrations").forEach(setUpTable);
for (const select of all(document, "[data-route]")) {
  const profiles = all(select.closest("section"), ".profile");
  select.onchange = () => profiles.forEach((each, index) => each.classList.toggle("off", index !== select.selectedIndex));
}

const tip = document.getElementById("tip");
document.onpointermove = (event) => {
  const source = event.target.closest?.("[data-tip]");
  tip.hidden = !source;
  if (!source) return;
  tip.textContent = source.dataset.tip;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
};

onbeforeprint = () => all(document, "details").forEach((each) => (each.open = true));
