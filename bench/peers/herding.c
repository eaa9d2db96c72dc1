// The Franke-Westerhoff model, one run after another: xoshiro256+ (Blackman and Vigna 2021) and a ziggurat with as
// many layers as Hamlet's. Usage: herding RUNS STEPS REPEATS. Prints the least CPU time and each run's mean |r|.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { LAYERS = 1024 };
static const double TAIL = 4.038849846109504, AREA = 0.001226324646353088;
static double edge[LAYERS + 1], height[LAYERS + 1];

typedef struct { uint64_t a, b, c, d; } Generator;

static inline uint64_t next(Generator *g) {
  uint64_t word = g->a + g->d, shifted = g->b << 17;
  g->c ^= g->a;
  g->d ^= g->b;
  g->b ^= g->c;
  g->a ^= g->d;
  g->c ^= shifted;
  g->d = g->d << 45 | g->d >> 19;
  return word;
}

static inline double uniform(Generator *g) { return ((int64_t)(next(g) >> 12) + 0.5) * 0x1p-52; }

static inline __attribute__((always_inline)) double normal(Generator *g) {
  for (;;) {
    uint64_t word = next(g);
    int layer = word >> 3 & (LAYERS - 1);
    double x = ((int64_t)word >> 13) * 0x1p-50 * edge[layer];
    if (__builtin_expect(fabs(x) < edge[layer + 1], 1)) return x;
    while (layer == 0) {
      double excess = -log(uniform(g)) / TAIL;
      if (-2 * log(uniform(g)) > excess * excess) return copysign(TAIL + excess, x);
    }
    if (height[layer] + uniform(g) * (height[layer + 1] - height[layer]) < exp(-0.5 * x * x)) return x;
  }
}

static double mean_absolute_return(Generator *shared, int steps) {
  Generator g = *shared;
  double price = 0, previous = 0, share = 0.5, total = 0;
  for (int t = 0; t < steps; t++) {
    double fundamentalist = 0.12 * -price + 0.758 * normal(&g);
    double chartist = 1.5 * (price - previous) + 2.087 * normal(&g);
    double attraction = -0.327 + 1.79 * (2 * share - 1) + 18.43 * price * price;
    previous = price;
    price += 0.01 * (share * fundamentalist + (1 - share) * chartist);
    share = 1 / (1 + exp(-attraction));
    total += fabs(100 * (price - previous));
  }
  *shared = g;
  return total / steps;
}

int main(int count, char **arguments) {
  if (count != 4) return 2;
  int runs = atoi(arguments[1]), steps = atoi(arguments[2]), repeats = atoi(arguments[3]);
  edge[1] = TAIL;
  height[1] = exp(-0.5 * TAIL * TAIL);
  edge[0] = AREA / height[1];
  for (int i = 2; i < LAYERS; i++) {
    height[i] = height[i - 1] + AREA / edge[i - 1];
    edge[i] = sqrt(-2 * log(height[i]));
  }
  height[LAYERS] = 1;

  Generator g = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 0x2545f4914f6cdd1d};
  double *values = malloc(runs * sizeof *values), best = INFINITY;
  while (repeats--) {
    clock_t start = clock();
    for (int run = 0; run < runs; run++) values[run] = mean_absolute_return(&g, steps);
    best = fmin(best, (double)(clock() - start) / CLOCKS_PER_SEC);
  }
  printf("{\"seconds\": %.6f, \"values\": [", best);
  for (int run = 0; run < runs; run++) printf("%s%.17g", run ? ", " : "", values[run]);
  puts("]}");
}
