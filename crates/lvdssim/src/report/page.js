"use strict";
// The pictures zoom and move together. Without this script they are plain images.
addEventListener("load", () => {
  const panes = [...document.querySelectorAll(".view")].map((view) => {
    const original = view.querySelector("img");
    const pixels = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
    const canvas = view.appendChild(document.createElement("canvas"));
    original.hidden = true;
    const detail = view.previousElementSibling.querySelector("span");
    return { view, role: view.dataset.role, original, canvas, pixels, detail, output: view.nextElementSibling };
  });
  if (panes.length === 0) return;
  const { naturalWidth: width, naturalHeight: height } = panes[0].original;
  const differences = panes.find(({ role }) => role === "differences");
  const MAX_SCALE = 48;
  // x and y are the point of the picture that is in the middle of each pane. scale is the number of
  // screen pixels per picture pixel.
  let x, y, scale;

  const scaleToFit = () => Math.min(panes[0].view.clientWidth / width, panes[0].view.clientHeight / height);

  function draw() {
    scale = Math.max(Math.min(scale, MAX_SCALE), scaleToFit());
    const clampCenter = (at, size, shown) => (shown >= size ? size / 2 : Math.min(Math.max(at, shown / 2), size - shown / 2));
    x = clampCenter(x, width, panes[0].view.clientWidth / scale);
    y = clampCenter(y, height, panes[0].view.clientHeight / scale);
    for (const { view, pixels, canvas } of panes) {
      canvas.width = view.clientWidth * devicePixelRatio;
      canvas.height = view.clientHeight * devicePixelRatio;
      const context = canvas.getContext("2d");
      const size = scale * devicePixelRatio;
      context.setTransform(size, 0, 0, size, canvas.width / 2 - x * size, canvas.height / 2 - y * size);
      context.imageSmoothingEnabled = size < 1;
      context.imageSmoothingQuality = "high";
      context.drawImage(pixels.canvas, 0, 0);
      if (scale < 12) continue;
      context.fillStyle = "#8888";
      for (let column = 0; column <= width; column++) context.fillRect(column, 0, 1 / size, height);
      for (let line = 0; line <= height; line++) context.fillRect(0, line, width, 1 / size);
    }
  }

  function zoom(factor, [atX, atY] = [x, y]) {
    const next = Math.max(Math.min(scale * factor, MAX_SCALE), scaleToFit());
    [x, y, scale] = [atX + ((x - atX) * scale) / next, atY + ((y - atY) * scale) / next, next];
    draw();
  }

  function showPixelValues([atX, atY]) {
    const [column, line] = [Math.floor(atX), Math.floor(atY)];
    for (const { pixels, output } of panes) {
      const [red, green, blue, inside] = pixels.getImageData(column, line, 1, 1).data;
      const value = pixels !== differences?.pixels ? `R ${red} G ${green} B ${blue}` : red === green ? "equal" : "differs";
      output.textContent = inside ? `${column},${line}: ${value}` : "";
    }
  }

  for (const { view } of panes) {
    const point = (event) => [x + (event.offsetX - view.clientWidth / 2) / scale, y + (event.offsetY - view.clientHeight / 2) / scale];
    let dragged = 0;
    view.addEventListener("pointerdown", (event) => {
      dragged = 0;
      view.setPointerCapture(event.pointerId);
    });
    view.addEventListener("pointermove", (event) => {
      if (event.buttons) {
        dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
        [x, y] = [x - event.movementX / scale, y - event.movementY / scale];
        draw();
      }
      showPixelValues(point(event));
    });
    view.addEventListener("click", (event) => dragged < 4 && zoom(event.shiftKey ? 1 / 3 : 3, point(event)));
    view.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      zoom(event.deltaY < 0 ? 1.25 : 0.8, point(event));
    }, { passive: false });
  }

  const on = (id, action) => document.getElementById(id).addEventListener("click", action);
  on("zoom-in", () => zoom(2));
  on("zoom-out", () => zoom(1 / 2));
  on("zoom-fit", () => zoom(0));
  // The index of the first pixel that differs, or -1.
  let firstDifference = -1;
  on("zoom-first", () => {
    const columns = differences.pixels.canvas.width;
    const place = [(firstDifference % columns) + 0.5, Math.floor(firstDifference / columns) + 0.5];
    [x, y, scale] = [...place, 24];
    draw();
    showPixelValues(place);
  });

  // Loads the pictures of `frame` into the panes. A frame without pictures is the page's main frame.
  function load(frame) {
    const isMain = !frame?.querySelector("img");
    for (const { role, original, pixels, detail, output } of panes) {
      const source = role === "expected" && frame && "right" in frame.dataset ? "shown" : role;
      const image = isMain ? original : frame.querySelector(`[data-role=${source}]`);
      const size = isMain ? { width: original.naturalWidth, height: original.naturalHeight } : frame.dataset;
      Object.assign(pixels.canvas, { width: size.width, height: size.height });
      pixels.imageSmoothingEnabled = false;
      if (image) pixels.drawImage(image, 0, 0, size.width, size.height);
      detail.hidden = role === "differences" && !isMain;
      output.textContent = "";
    }
    // In the picture of the differences, equal pixels are gray and all other pixels are colored.
    const { canvas } = differences?.pixels ?? {};
    const marks = differences?.pixels.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
    firstDifference = -1;
    for (let at = 0; at < marks.length && firstDifference < 0; at += 4) {
      if (marks[at] !== marks[at + 1]) firstDifference = at / 4;
    }
    document.getElementById("zoom-first").hidden = firstDifference < 0;
    draw();
  }

  addEventListener("resize", draw);
  [x, y, scale] = [width / 2, height / 2, 0];
  const slider = document.getElementById("frame");
  if (!slider) return load(null);
  const slide = () => {
    const frame = document.getElementById("frames").children[slider.value];
    Object.assign(document.getElementById("frame-label"), { textContent: frame.title, className: frame.className });
    load(frame);
  };
  slider.addEventListener("input", slide);
  document.getElementById("slider").hidden = false;
  slide();
});
