description: The example's FIR filter, with its array and its loop, at 16 taps.
tick: 12 MHz
top: filtering
imports: [noise.yaml, ../examples/fir.yaml]
components:
  filtering:
    params:  {samples: 3_000_000}
    outputs: {checksum: u32}
    instances:
      source: {of: noise, params: {samples: samples}}
      filter: {of: fir, params: {n: 16}}
    couplings:
      - source.x -> filter.x
      - filter.y -> source.y
      - source.checksum -> checksum
