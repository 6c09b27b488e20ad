tick: 1 ms
top: timed
max_microsteps: 1
imports: [colours.yaml]
components:
  timed:
    params: {period: 2 ms, times: 1}
    outputs: {y: colour}
    states:
      run: {after: times * period, internal: {to: tell}}
      tell: {after: 0, internal: {emit: {y: colour.green}, to: run}}
  counted:
    outputs: {y: event}
    states:
      run: {after: 5, internal: {emit: y}}
  by_default:
    params: {period: 7}
    outputs: {y: event}
    states:
      run: {after: period, internal: {emit: y}}
  late:
    inputs: {x: event}
    outputs: {y: event}
    couplings: [{from: x, to: y, delay: 3}]
scenarios:
  not_run: {until: 5 ms, expect: {}}
