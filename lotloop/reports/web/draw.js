const IS_TOUCHED = matchMedia("(pointer: coarse)").matches;
const PRINTED_WIDTH = 1040;

const figuresOf = (area) => JSON.parse(area.nextElementSibling.textContent);
const menuOf = (area) => area.parentElement.querySelector("select");

function show(area) {
  const chosen = menuOf(area)?.selectedIndex ?? 0;
  const { data, layout } = figuresOf(area)[chosen];
  layout.uirevision = chosen + 1; // new data leave the reader's zoom alone
  if (IS_TOUCHED) layout.dragmode = false; // so that a swipe scrolls the page
  area.style.height = `${layout.height}px`;
  const options = { responsive: true, displaylogo: false, showSendToCloud: false };
  Plotly.react(area, data, layout, IS_TOUCHED ? { ...options, displayModeBar: false } : options);
}

function draw(within) {
  for (const area of within.querySelectorAll(".figure")) {
    menuOf(area)?.addEventListener("change", () => show(area));
    show(area);
  }
}

// Paper has no menus, so each figure is drawn anew under its name, at the page's width.
function drawForPrinting() {
  clearPrinted();
  for (const area of document.querySelectorAll(".figure")) {
    const menu = menuOf(area);
    const printsAll = area.parentElement.classList.contains("prints-all");
    figuresOf(area).forEach(({ data, layout }, index) => {
      if (menu && !printsAll && index !== menu.selectedIndex) return;
      const printed = Object.assign(document.createElement("figure"), { className: "printed" });
      const caption = Object.assign(document.createElement("figcaption"), { textContent: menu?.options[index].text ?? "" });
      const plot = document.createElement("div");
      printed.append(caption, plot);
      area.before(printed);
      Plotly.newPlot(plot, data, { ...layout, width: PRINTED_WIDTH }, { staticPlot: true });
    });
  }
}

function clearPrinted() {
  for (const printed of document.querySelectorAll(".printed")) {
    Plotly.purge(printed.lastChild);
    printed.remove();
  }
}

addEventListener("beforeprint", drawForPrinting);
addEventListener("afterprint", clearPrinted);
draw(document);
