// Makes each exercise's form work: it shows how the input is read, gives the verdict, and remembers the answer.
(() => {
  const PAUSE = 250; // milliseconds without a key, after which the reading is typeset
  const NEAR = "50% 0px";

  /** What this browser keeps of an answer. Where storage is forbidden, nothing is kept and all else works. */
  function memory(name) {
    const key = `epi-companion answer ${name}`;
    return {
      read() {
        try {
          const { text, checked } = JSON.parse(localStorage.getItem(key));
          return { text: String(text), checked };
        } catch {
          return null;
        }
      },
      write(text, checked) {
        try {
          if (text) localStorage.setItem(key, JSON.stringify({ text, checked }));
          else localStorage.removeItem(key);
        } catch {
          // It will not be there after a reload.
        }
      },
    };
  }

  function element(tag, className, text) {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  }

  /** A formula gets the class "math" only now, or formulas.js would find it as it starts, and typeset it again. */
  async function typeset(place) {
    await MathJax.startup.promise;
    for (const formula of place.querySelectorAll(".exercise-tex")) {
      formula.className = "math";
      Formulas.show(formula, formula.textContent);
    }
  }

  function start(exercise) {
    const part = (selector) => exercise.querySelector(selector);
    const form = part("form"), input = part("input");
    const reading = part(".exercise-reading"), reply = part(".exercise-reply");
    const kept = memory(form.dataset.name);
    let judge, timer;

    function verdict() {
      judge ??= new ExerciseJudge(JSON.parse(form.dataset.key));
      return judge.check(input.value);
    }

    function showReading(found) {
      reading.replaceChildren();
      if (found.reading) reading.append("Read as ", element("span", "exercise-tex", `\\displaystyle ${found.reading}`));
    }

    function showVerdict() {
      const found = verdict(), hint = document.createElement("span");
      hint.innerHTML = found.hint ?? ""; // the notebook's own words, never the student's
      for (const formula of hint.querySelectorAll(".math")) formula.className = "exercise-tex";
      reply.replaceChildren(element("strong", "", found.heading ?? "Not checked."), ` ${found.text ?? ""} `, hint);
      exercise.dataset.outcome = found.outcome;
      input.setAttribute("aria-invalid", found.outcome !== "right");
      showReading(found);
    }

    function changed() {
      delete exercise.dataset.outcome;
      input.removeAttribute("aria-invalid");
      reply.replaceChildren();
      kept.write(input.value, false);
      clearTimeout(timer);
      timer = setTimeout(() => (showReading(verdict()), typeset(form)), PAUSE);
    }

    function insert(symbol) {
      const joins = /[\p{L}\d_]$/u.test(input.value.slice(0, input.selectionStart));
      input.setRangeText(joins ? ` ${symbol}` : symbol, input.selectionStart, input.selectionEnd, "end");
      input.focus();
      changed();
    }

    function restore({ text, checked }) {
      input.value = text;
      if (checked) showVerdict();
      else showReading(verdict());
      const watcher = new IntersectionObserver((entries) => {
        if (!entries.some((entry) => entry.isIntersecting)) return;
        watcher.disconnect();
        typeset(form);
      }, { rootMargin: NEAR });
      watcher.observe(form);
    }

    form.addEventListener("submit", (event) => {
      event.preventDefault();
      clearTimeout(timer);
      showVerdict();
      kept.write(input.value, true);
      typeset(form);
    });
    input.addEventListener("input", changed);
    for (const button of form.querySelectorAll("[data-symbol]")) {
      button.addEventListener("mousedown", (event) => event.preventDefault()); // so that a phone's keyboard stays up
      button.addEventListener("click", () => insert(button.dataset.symbol));
    }
    const earlier = kept.read();
    if (earlier && !input.value) restore(earlier);
  }

  document.querySelectorAll(".exercise").forEach(start);
})();
