// The Franke-Westerhoff model, one run after another: xoshiro128+ (Blackman and Vigna 2021), which needs only 32-bit
// arithmetic, and a ziggurat that takes one word a draw.
const layers = 1024;
const tail = 4.038849846109504;
const area = 0.001226324646353088;
const edge = new Float64Array(layers + 1);
const height = new Float64Array(layers + 1);
edge[1] = tail;
height[1] = Math.exp(-0.5 * tail * tail);
edge[0] = area / height[1];
for (let i = 2; i < layers; i++) {
  height[i] = height[i - 1] + area / edge[i - 1];
  edge[i] = Math.sqrt(-2 * Math.log(height[i]));
}
height[layers] = 1;

const state = Int32Array.of(0x9e3779b9, 0x7f4a7c15, 0xbf58476d, 0x1ce4e5b9);

function next() {
  const a = state[0];
  const b = state[1];
  const c = state[2] ^ a;
  const d = state[3] ^ b;
  const word = (a + state[3]) | 0;
  state[0] = a ^ d;
  state[1] = b ^ c;
  state[2] = c ^ (b << 9);
  state[3] = (d << 11) | (d >>> 21);
  return word;
}

const uniform = () => ((next() >>> 0) + 0.5) / 4294967296;

function outsideLayer(layer, x) {
  while (layer === 0) {
    const excess = -Math.log(uniform()) / tail;
    if (-2 * Math.log(uniform()) > excess * excess) return Math.sign(x) * (tail + excess);
  }
  return height[layer] + uniform() * (height[layer + 1] - height[layer]) < Math.exp(-0.5 * x * x) ? x : normal();
}

function normal() {
  const word = next();
  const layer = word & (layers - 1);
  const x = ((word >> 10) + 0.5) * (1 / 2097152) * edge[layer];
  return Math.abs(x) < edge[layer + 1] ? x : outsideLayer(layer, x);
}

function meanAbsoluteReturn(steps) {
  let price = 0;
  let previous = 0;
  let share = 0.5;
  let total = 0;
  for (let t = 0; t < steps; t++) {
    const fundamentalist = 0.12 * -price + 0.758 * normal();
    const chartist = 1.5 * (price - previous) + 2.087 * normal();
    const attraction = -0.327 + 1.79 * (2 * share - 1) + 18.43 * price * price;
    previous = price;
    price += 0.01 * (share * fundamentalist + (1 - share) * chartist);
    share = 1 / (1 + Math.exp(-attraction));
    total += Math.abs(100 * (price - previous));
  }
  return total / steps;
}

export const simulate = (runs, steps) => Array.from({ length: runs }, () => meanAbsoluteReturn(steps));
