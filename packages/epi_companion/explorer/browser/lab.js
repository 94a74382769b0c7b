// Mounts the explorer as an anywidget, with an ipywidgets slider as each track. No redraw waits for the kernel.

import { Explorer, openingSetting } from "./explorer.js";
import { rangeTrack } from "./sliders.js";

const KERNEL_DELAY = 200; // milliseconds of quiet before Python is told the setting
const CONTROL_KEYS = /^(Enter| |Arrow.*|Page.*|Home|End)$/;

/** A view of each ipywidgets slider. There are none in a front end that cannot put one widget in another. */
async function sliderViews(model) {
  const manager = model.widget_manager;
  const view = async (reference) => manager.create_view(await manager.get_model(reference.replace("IPY_MODEL_", "")));
  try {
    return await Promise.all(model.get("tracks").map(view));
  } catch {
    return null;
  }
}

/** The `makeTrack` of an Explorer, for these views. */
function widgetTracks(views) {
  return (parent, row, moved) => {
    const view = views[row];
    parent.append(view.el);
    view.touch = () => {}; // it would report each position to the kernel, which needs only the setting
    view.listenTo(view.model, "change:value", () => moved(view.model.get("value")));
    return { handle: view.el.querySelector("[role=slider]"), place: (position) => view.model.set("value", position) };
  };
}

/** Keep from JupyterLab the keys that work a control. All others, such as Ctrl+S and Shift+Enter, are its shortcuts. */
function keepControlKeys(event) {
  const modified = event.ctrlKey || event.metaKey || event.altKey || event.shiftKey;
  if (event.defaultPrevented || (!modified && CONTROL_KEYS.test(event.key))) event.stopPropagation();
}

async function render({ model, el }) {
  const description = JSON.parse(model.get("described")),
    views = await sliderViews(model);
  const saved = () => ({ ...openingSetting(description), ...model.get("setting") });
  let waiting,
    own = false;
  function tell(setting) {
    own = true;
    model.set("setting", setting);
    own = false;
    clearTimeout(waiting);
    waiting = setTimeout(() => model.save_changes(), KERNEL_DELAY);
  }
  const explorer = (el.explorer = new Explorer(
    el,
    description,
    saved(),
    tell,
    views ? widgetTracks(views) : rangeTrack,
  ));
  explorer.root.addEventListener("keydown", keepControlKeys);
  const follow = () => own || explorer.show(saved());
  model.on("change:setting", follow);
  return () => {
    model.off("change:setting", follow);
    explorer.dispose();
    views?.forEach((view) => view.remove());
  };
}

export default { render };
