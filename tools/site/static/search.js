// MkDocs' own search needs a web server. This one also works when the site is opened from the disk.
const EXCERPT_LENGTH = 240;

function sectionsWith(words) {
  const inTitle = (section) => words.filter((word) => section.title.toLowerCase().includes(word)).length;
  return SEARCH_INDEX.docs
    .filter((section) => section.location.includes("#"))
    .filter((section) => words.every((word) => `${section.title} ${section.text}`.toLowerCase().includes(word)))
    .sort((a, b) => inTitle(b) - inTitle(a));
}

function asResult(section, word) {
  const page = SEARCH_INDEX.docs.find((other) => other.location === section.location.split("#")[0]);
  const [result, heading, link, excerpt] = ["article", "h3", "a", "p"].map((tag) => document.createElement(tag));
  const start = Math.max(0, section.text.toLowerCase().indexOf(word) - EXCERPT_LENGTH / 3);
  link.href = section.location;
  link.textContent = page.title === section.title ? page.title : `${page.title}: ${section.title}`;
  excerpt.textContent = `${start ? "…" : ""}${section.text.slice(start, start + EXCERPT_LENGTH)}…`;
  heading.append(link);
  result.append(heading, excerpt);
  return result;
}

function showResults(box, results) {
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  const found = words.length ? sectionsWith(words) : [];
  results.replaceChildren(...found.map((section) => asResult(section, words[0])));
  if (words.length && !found.length) results.textContent = "No section has all of these words.";
}

const searchBox = document.getElementById("mkdocs-search-query");
if (searchBox) {
  const index = document.createElement("script");
  index.src = "search/search_index.js";
  index.onload = () => {
    searchBox.value = new URLSearchParams(location.search).get("q") ?? "";
    searchBox.oninput = () => showResults(searchBox, document.getElementById("mkdocs-search-results"));
    searchBox.oninput();
  };
  document.head.append(index);
}
