/** The strongly connected components of a graph, each after all those that it leads to (Tarjan, without recursion). */
export function stronglyConnected(successors: readonly (readonly number[])[]): number[][] {
  const found = new Int32Array(successors.length);
  const lowest = new Int32Array(successors.length);
  const cursor = new Int32Array(successors.length);
  const closed = new Uint8Array(successors.length);
  const open: number[] = [];
  const components: number[][] = [];
  let count = 0;
  for (let root = 0; root < successors.length; root++) {
    const path = found[root] ? [] : [root];
    while (path.length) {
      const node = path[path.length - 1];
      if (!found[node]) {
        found[node] = lowest[node] = ++count;
        open.push(node);
      }
      const next = successors[node][cursor[node]];
      if (next === undefined) {
        path.pop();
        if (lowest[node] < found[node]) continue;
        const component = open.splice(open.lastIndexOf(node));
        for (const member of component) closed[member] = 1;
        components.push(component.sort((a, b) => a - b));
      } else if (!found[next]) path.push(next);
      else {
        if (!closed[next]) lowest[node] = Math.min(lowest[node], lowest[next]);
        cursor[node]++;
      }
    }
  }
  return components;
}

/** The nodes that some path from `roots` reaches, the roots among them. */
export function reachable<T>(roots: Iterable<T>, successors: (node: T) => Iterable<T>): Set<T> {
  const seen = new Set(roots);
  for (const node of seen) for (const next of successors(node)) seen.add(next);
  return seen;
}
