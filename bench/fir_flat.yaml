description: A FIR filter with its 16 taps written out.
tick: 12 MHz
top: filtering
imports: [noise.yaml, hardware/designs/fir16_flat.yaml]
components:
  filtering:
    params:  {samples: 3_000_000}
    outputs: {checksum: u32}
    instances:
      source: {of: noise, params: {samples: samples}}
      filter: fir16_flat
    couplings:
      - source.x -> filter.x
      - filter.y -> source.y
      - source.checksum -> checksum
