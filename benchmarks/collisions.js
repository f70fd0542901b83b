// For each SVG, the words that meet another word, a line, or the picture's edge.
(svgs) => {
  const corners = ({ x, y, width, height }, matrix) =>
    [[x, y], [x + width, y], [x + width, y + height], [x, y + height]].map((corner) =>
      new DOMPoint(...corner).matrixTransform(matrix),
    );

  // The font's whole height, turned with the word. A bent word has a box for each letter.
  function boxes(text) {
    if (!text.hasAttribute("rotate")) return [corners(text.getBBox(), text.getCTM())];
    const font = document.createElement("canvas").getContext("2d");
    font.font = getComputedStyle(text).font;
    return [...text.textContent].map((letter, index) => {
      const { x, y } = text.getStartPositionOfChar(index);
      const { width, fontBoundingBoxAscent: up, fontBoundingBoxDescent: down } = font.measureText(letter);
      const matrix = DOMMatrix.fromMatrix(text.getCTM()).translate(x, y).rotate(text.getRotationOfChar(index));
      return corners({ x: 0, y: -up, width, height: up + down }, matrix);
    });
  }

  // Two convex shapes are apart if they are so across one of their edges.
  const isApart = (first, second) =>
    first.some((from, index) => {
      const to = first[(index + 1) % first.length];
      const [ours, theirs] = [first, second].map((shape) =>
        shape.map(({ x, y }) => x * (from.y - to.y) + y * (to.x - from.x)),
      );
      return Math.max(...ours) < Math.min(...theirs) || Math.max(...theirs) < Math.min(...ours);
    });
  const meet = (first, second) =>
    first.some((ours) => second.some((theirs) => !isApart(ours, theirs) && !isApart(theirs, ours)));

  document.body.innerHTML = svgs.join("");
  return [...document.body.children].map((svg) => {
    const words = [...svg.querySelectorAll("text")].map((text) => ({ text, boxes: boxes(text) }));
    const lines = [...svg.querySelectorAll("line")].map((line) =>
      [[line.x1, line.y1], [line.x2, line.y2]].map(([x, y]) =>
        new DOMPoint(x.baseVal.value, y.baseVal.value).matrixTransform(line.getCTM()),
      ),
    );
    const { width, height } = svg.viewBox.baseVal;
    const isOutside = ({ x, y }) => x < 0 || y < 0 || x > width || y > height;
    const those = (test) => words.filter(test).map((word) => word.text.textContent);
    return {
      overlapping: those((word) => words.some((other) => other !== word && meet(word.boxes, other.boxes))),
      struck: those((word) => meet(word.boxes, lines)),
      clipped: those((word) => word.boxes.flat().some(isOutside)),
    };
  });
}
