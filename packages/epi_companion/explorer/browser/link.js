// A setting in a page's address, as in ?explorer=Less+cleaning&explorer.q=0.06&explorer-log=1#explorer.
// Only what differs from the preset is written. What cannot be read is left at the preset's value.

import { typedNumber } from "./dom.js";
import { openingSetting } from "./explorer.js";

/** The setting that the address holds for the explorer of this id, which otherwise opens on the preset `opening`. */
export function readLink(address, id, description, opening) {
  const query = new URL(address).searchParams;
  const named = description.presets.findIndex(({ label }) => label === query.get(id));
  const setting = openingSetting(description, named < 0 ? opening : named);
  const number = (key, signed) => typedNumber(query.get(key) ?? "", signed);
  const values = description.parameters.map(({ name, signed }) => number(`${id}.${name}`, signed));
  const plane = (query.get(`${id}-plane`) ?? "")
    .split(",")
    .map((name) => description.states.findIndex((state) => state.name === name));
  return {
    preset: setting.preset,
    values: values.map((value, i) => (Number.isNaN(value) ? setting.values[i] : value)),
    days: number(`${id}-days`) || setting.days,
    log: query.has(`${id}-log`),
    second:
      ["phase", ...description.groups.slice(1).map(({ kind }) => kind)].find(
        (name) => name === query.get(`${id}-view`),
      ) ?? "",
    plane: plane.length === 2 && !plane.includes(-1) ? plane : setting.plane,
  };
}

/** The address with this setting in it. */
export function writeLink(address, id, description, setting) {
  const url = new URL(address),
    query = url.searchParams,
    plain = openingSetting(description, setting.preset);
  for (const key of [...query.keys()]) if (key.split(/[.-]/)[0] === id) query.delete(key);
  query.set(id, description.presets[setting.preset].label);
  description.parameters.forEach(
    ({ name }, i) => setting.values[i] !== plain.values[i] && query.set(`${id}.${name}`, setting.values[i]),
  );
  if (setting.days !== plain.days) query.set(`${id}-days`, setting.days);
  if (setting.log) query.set(`${id}-log`, 1);
  if (setting.second) query.set(`${id}-view`, setting.second);
  if (String(setting.plane) !== String(plain.plane))
    query.set(
      `${id}-plane`,
      setting.plane.map((i) => description.states[i].name),
    );
  url.hash = id;
  return url.href;
}
