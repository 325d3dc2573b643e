// Searches SECTIONS, from sections.js: [address, page title, heading, text] for each part of each page.
"use strict";

const SHOWN = 30;
const FILLERS = new Set("a an and can do does how i in is my of the to what".split(" "));
const FOR_PROGRAMMERS = /^(api|architecture|command|\w+-reference)\.html/; // these pages come last
const query = document.getElementById("query");
const results = document.getElementById("results");

// A word matches at the start of a word, without a common ending and in either English spelling.
function pattern(word) {
  const stem = word.replace(/(?<=\p{L}{4})(ing|ies|es|ed|s|e|y)$/u, "");
  const spelt = stem.replace(/(?<=\p{L}{3})ou?r/gu, "ou?r").replace(/(?<=\p{L}{3})i[sz]/gu, "i[sz]");
  return `(?<![\\p{L}\\p{N}])${spelt}`;
}

function score([address, title, heading, text], words) {
  let total = 0;
  for (const word of words) {
    const count = (within) => (within.match(word) || []).length;
    const found = (count(heading) ? 4 + 20 / heading.length : 0) + Math.min(count(title), 1) + Math.log2(1 + count(text));
    if (!found) return 0;
    total += found;
  }
  return FOR_PROGRAMMERS.test(address) ? total / 3 : total;
}

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function excerpt(text, anyWord) {
  const start = text.lastIndexOf(" ", Math.max(text.search(anyWord) - 60, 0)) + 1;
  const part = (start ? "… " : "") + text.slice(start, start + 220) + (text.length > start + 220 ? " …" : "");
  const paragraph = element("p", "");
  paragraph.append(...part.split(anyWord).map((piece, n) => (n % 2 ? element("mark", piece) : piece)));
  return paragraph;
}

function search() {
  const typed = query.value.toLowerCase().match(/[\p{L}\p{N}_]+/gu) || [];
  const telling = typed.filter((word) => !FILLERS.has(word));
  const patterns = (telling.length ? telling : typed).map(pattern);
  results.hidden = !patterns.length;
  if (results.hidden) return;
  const words = patterns.map((each) => new RegExp(each, "giu"));
  const anyWord = new RegExp(`((?:${patterns.join("|")})\\p{L}*)`, "iu");
  const hits = SECTIONS.map((section) => [score(section, words), section]).filter(([value]) => value > 0);
  hits.sort((a, b) => b[0] - a[0]);
  const heading = hits.length ? `Found in ${hits.length} ${hits.length > 1 ? "places" : "place"}` : "Nothing found";
  results.replaceChildren(element("h1", heading));
  if (!hits.length) results.append(element("p", "Try fewer words, or other ones."));
  for (const [, [address, title, section, text]] of hits.slice(0, SHOWN)) {
    const link = element("a", title === section ? title : `${title} › ${section}`);
    link.href = address;
    results.append(link, excerpt(text, anyWord));
  }
  scrollTo(0, 0);
}

function closeSearch() {
  query.value = "";
  results.hidden = true;
}

query.addEventListener("input", search);
query.addEventListener("keydown", (event) => event.key === "Enter" && results.querySelector("a")?.click());
// A link within this page loads nothing, so the results must make way for it.
document.addEventListener("click", (event) => event.target.closest("a") && closeSearch());
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeSearch();
  if (event.key === "/" && event.target !== query) {
    event.preventDefault();
    query.focus();
  }
});
document.querySelector("nav").scrollTop = (document.querySelector("[aria-current]")?.offsetTop ?? 0) - innerHeight / 3;
