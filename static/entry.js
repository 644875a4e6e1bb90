// Net quantity and ratio while typing. Whole millionths in BigInt round as the server does.
"use strict";
{
  const readout = document.querySelector("[data-readout]");
  const form = readout.closest("form");
  const mark = readout.dataset.mark;
  const group = mark === "." ? "," : ".";
  const read = (name) => {
    const [whole, part = "", ...rest] = form.elements[name].value.trim().split(mark);
    const grouped = new RegExp(`^(\\d*|[1-9]\\d{0,2}([${group}' ]\\d{2,3})*[${group}' ]\\d{3})$`);
    if (rest.length || !grouped.test(whole) || !/^\d{0,6}$/.test(part)) return null;
    return BigInt(whole.replace(/\D/g, "") + part.padEnd(6, "0"));
  };
  const write = (scaled, places) => {
    const digits = (scaled < 0n ? -scaled : scaled).toString().padStart(places + 1, "0");
    const whole = digits.slice(0, -places).replace(/\B(?=(\d{3})+$)/g, group);
    return `${scaled < 0n ? "−" : ""}${whole}${mark}${digits.slice(-places)}`;
  };
  const quantity = (scaled) => write(scaled, 6).replace(/[.,]?0{1,6}$/, "");
  const show = (name, text) => { readout.querySelector(`[data-${name}]`).value = text || "–"; };

  const update = () => {
    const [gross, residue, shore] = ["vessel_tcv", "obq_rob", "shore_tcv"].map(read);
    const net = gross && residue !== null && gross > residue ? gross - residue : null;
    const unit = form.elements.unit.value.replace("m3", "m³");
    const ratio = net && shore ? (net * 200000n + shore) / (2n * shore) : null;
    show("net", net && `${quantity(net)} ${unit}`);
    show("difference", ratio !== null && `${net > shore ? "+" : ""}${quantity(net - shore)} ${unit}`);
    show("ratio", ratio !== null && write(ratio, 5));
    readout.querySelector("[data-gross-error]").hidden =
      ratio === null || (ratio >= 98000n && ratio <= 102000n);
  };
  form.addEventListener("input", update);
  update();
}
