version: 1
scenarios:
  - scenarios/*.ham
out: reports

# The committed reports are those of no profile. Give these an --out of their own.
profiles:
  quick:
    chiarella-us: { starts: 1, profile_points: 8, particles: 200 }
    evolutionary-questions: { replicates: 100, map_points: 11, map_replicates: 8 }
    evolutionary-six-investors: { replicates: 100 }
    evolutionary-stories: { replicates: 100 }
    fx-choices: { variant_seeds: 4, grid_seeds: 40 }
    fx-horizons: { seeds: 20, draws: 2000 }
    herding-estimation: { seeds: 4 }
    herding-stylized-facts: { fact_runs: 40 }
    herding-unit-root: { unit_root_runs: 500 }
  paper:
    chiarella-us: { starts: 12, profile_points: 36, particles: 8000, months: 1000000 }
    evolutionary-beliefs: { replicates: 5000, table_runs: 5000 }
    evolutionary-questions: { replicates: 5000, map_points: 41, map_replicates: 100 }
    evolutionary-six-investors: { replicates: 5000 }
    evolutionary-stories: { replicates: 5000 }
    fx-choices: { variant_seeds: 200, grid_seeds: 1000 }
    fx-horizons: { seeds: 400 }
    herding-estimation: { seeds: 1000 }
