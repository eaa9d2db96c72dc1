version: 1
scenarios:
  - scenarios/*.ham
out: reports

profiles:
  quick: {}
  paper: {}
