/** What a spec says and SBML has no place for. */
import { child, type Element } from "./xml.js";

export const NAMESPACE = "urn:epispec:sbml:1";

export function annotationOf(element: Element, name: string): Element | undefined {
  return child(element, "annotation")?.children.find((each) => each.namespace === NAMESPACE && each.name === name);
}
