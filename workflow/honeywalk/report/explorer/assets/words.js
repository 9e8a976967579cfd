// Numbers and text on the page. Users' text goes in only as text nodes; the page's policy refuses markup.

const SOURCES = {
  assumed: "assumed, not measured",
  given: "given with the study",
  estimated: "estimated from the data",
  arrival: "used because the patch is timed by arrival",
};

const byId = (id) => document.getElementById(id);
const say = (id, ...sentences) => (byId(id).textContent = sentences.filter(Boolean).join(" "));
const number = (value, digits = 0) => value.toLocaleString("en", { maximumFractionDigits: digits });
const rounded = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const counted = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
const sourceOf = (value, usual) => (value === usual.value ? SOURCES[usual.source] : "your choice");
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

function showField(id, shown) {
  byId(id).closest("label").hidden = !shown;
}

// `options` are [value, label]. A list with nothing to choose is not shown.
function offer(id, options) {
  byId(id).replaceChildren(...options.map(([value, label]) => new Option(label, value)));
  if (byId(id).closest("label")) showField(id, options.length > 1);
}

// Times are seconds, or moves where visits were scored without times.
class Clock {
  constructor(inMoves) {
    this.inMoves = inMoves;
  }

  // The unit that suits a time, and its length.
  unit(time) {
    if (this.inMoves) return ["moves", 1];
    return time < 120 ? ["s", 1] : time < 18000 ? ["min", 60] : time < 864000 ? ["h", 3600] : ["days", 86400];
  }

  duration(time) {
    if (this.inMoves && time === 1) return "1 move";
    const [name, length] = this.unit(time), value = time / length;
    return `${value >= 1e9 ? value.toExponential(2) : value < 10 ? rounded(value) : number(value, 1)}\u00a0${name}`;
  }

  // As the tables have it.
  moment(time) {
    return this.inMoves ? `move ${number(time)}` : `${number(time, 2)} s`;
  }
}
