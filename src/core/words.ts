type Argument = string | number;

/** The part of JupyterLab's translation bundle that our messages use. */
export interface IWording {
  __(text: string, ...args: Argument[]): string;
  _n(one: string, many: string, count: number, ...args: Argument[]): string;
}

function fill(text: string, args: Argument[]): string {
  return text.replace(/%(\d)/g, (_, place: string) => String(args[Number(place) - 1]));
}

let wording: IWording = {
  __: (text, ...args) => fill(text, args),
  _n: (one, many, count, ...args) => fill(count === 1 ? one : many, [count, ...args])
};

/**
 * Every message goes through this object: English in plain Node, the user's
 * language in JupyterLab, whose string extractor looks for the name `trans`.
 */
export const trans: IWording = {
  __: (...args) => wording.__(...args),
  _n: (...args) => wording._n(...args)
};

/** Called once a page, as JupyterLab's language holds until a reload. */
export function setWording(bundle: IWording): void {
  wording = bundle;
}
