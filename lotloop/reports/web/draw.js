function draw(chosen = []) {
  document.querySelectorAll(".figure").forEach((area, index) => {
    const figures = JSON.parse(area.nextElementSibling.textContent);
    const menu = area.parentElement.querySelector("select");
    const show = () => {
      const figure = structuredClone(figures[menu ? menu.selectedIndex : 0]);
      area.style.height = `${figure.layout.height}px`;
      Plotly.react(area, figure.data, figure.layout, { responsive: true, displaylogo: false, showSendToCloud: false });
    };
    if (menu) {
      menu.selectedIndex = Math.min(chosen[index] ?? 0, figures.length - 1);
      menu.onchange = show;
    }
    show();
  });
}
draw();
