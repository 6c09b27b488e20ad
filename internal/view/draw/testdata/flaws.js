// Lists the texts of the open SVG that overlap, stick out of their box or of the picture, or are crossed by a line.
(() => {
  const flaws = [];
  const picture = document.documentElement.getBoundingClientRect();
  // A text's box has room above and below its letters.
  const texts = [...document.querySelectorAll("text")].map((element) => {
    const { left, right, top, bottom, height } = element.getBoundingClientRect();
    return { element, left: left + 1, right: right - 1, top: top + height / 6, bottom: bottom - height / 6 };
  });
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const holds = (a, b) => a.left <= b.left && b.right <= a.right && a.top <= b.top && b.bottom <= a.bottom;
  const dots = [...document.querySelectorAll(".edge > path")].flatMap((path) => {
    const matrix = path.getScreenCTM();
    return Array.from({ length: path.getTotalLength() / 6 }, (_, i) => {
      const { x, y } = path.getPointAtLength(6 * i).matrixTransform(matrix);
      return { left: x, right: x, top: y, bottom: y };
    });
  });
  for (const text of texts) {
    const outline = text.element.closest(".node")?.querySelector("path, polygon");
    const name = text.element.textContent;
    if (!holds(outline?.getBoundingClientRect() ?? picture, text) || !holds(picture, text)) flaws.push(`cut off: ${name}`);
    if (texts.some((other) => other !== text && meet(other, text))) flaws.push(`overlaps: ${name}`);
    if (dots.some((dot) => meet(dot, text))) flaws.push(`crossed: ${name}`);
  }
  return texts.length > 0 ? flaws : ["no text"];
})();
