const offline = Object.assign(document.createElement("p"), { id: "offline", hidden: true });
offline.textContent = "The daemon does not answer. This is the last that it said.";
document.body.prepend(offline);

let shown = null;
async function refresh() {
  try {
    const response = await fetch(location.pathname, { cache: "no-cache" });
    if (!response.ok) throw new Error(response.statusText);
    const text = await response.text();
    offline.hidden = true;
    if (text !== shown && !document.querySelector("select:hover, .figure:hover")) {
      const chosen = [...document.querySelectorAll(".figure")].map((area) => area.parentElement.querySelector("select")?.selectedIndex);
      const position = scrollY;
      document.querySelectorAll(".figure").forEach((area) => Plotly.purge(area));
      document.querySelector("main").replaceWith(new DOMParser().parseFromString(text, "text/html").querySelector("main"));
      draw(chosen);
      scrollTo(0, position);
      shown = text;
    }
  } catch {
    offline.hidden = false;
  }
  setTimeout(refresh, 2000);
}
setTimeout(refresh, 2000);
