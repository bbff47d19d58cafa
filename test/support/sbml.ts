/** Small SBML files for tests. */
export const math = (inside) => `<math xmlns="http://www.w3.org/1998/Math/MathML">${inside}</math>`;
export const TIME = '<csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">time</csymbol>';

const leaf = (each) =>
  typeof each === "number" ? `<cn>${each}</cn>` : each.startsWith("<") ? each : `<ci>${each}</ci>`;
export const apply = (operator, ...operands) =>
  `<apply>${operator.startsWith("<") ? operator : `<${operator}/>`}${operands.map(leaf).join("")}</apply>`;
export const holding = (tag, attributes, formula) => `<${tag} ${attributes}>${math(leaf(formula))}</${tag}>`;

export function reaction(id, reactants, products, rate, locals = "") {
  const side = (counts) =>
    Object.entries(counts)
      .map(([species, count]) => `<speciesReference species="${species}" stoichiometry="${count}"/>`)
      .join("");
  return `<reaction id="${id}"><listOfReactants>${side(reactants)}</listOfReactants><listOfProducts>${side(products)}</listOfProducts><kineticLaw>${math(leaf(rate))}<listOfLocalParameters>${locals}</listOfLocalParameters></kineticLaw></reaction>`;
}

/** Each list starts a line of its own, from line 2. */
export function sbml(lists, root = 'level="3" version="2"') {
  const body = Object.entries(lists).map(
    ([name, items]) => `<listOf${name}>${[items].flat().join("")}</listOf${name}>`,
  );
  return [
    `<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" ${root}><model id="m">`,
    ...body,
    "</model></sbml>",
  ].join("\n");
}

export const SIR_LISTS = {
  Compartments: '<compartment id="town" size="1"/>',
  Species: Object.entries({ S: 990, I: 10, R: 0 }).map(
    ([id, amount]) => `<species id="${id}" compartment="town" initialConcentration="${amount}"/>`,
  ),
  Parameters: '<parameter id="b" value="0.0003"/>',
  Reactions: [
    reaction("infection", { S: 1, I: 1 }, { I: 2 }, apply("times", "town", "b", "S", "I")),
    reaction("recovery", { I: 1 }, { R: 1 }, apply("times", "b", "I"), '<localParameter id="b" value="0.1"/>'),
  ],
};
