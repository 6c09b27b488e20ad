description: </script><script>document.title = "run"</script><img src=x> {{figures}}
tick: 12 MHz
components:
  wide:
    description: <b>bold</b> & </svg>
    inputs:  {put: {type: u64, description: </script><!-- "quoted"}}
    outputs: {below: s64}
    vars:
      kept:  u64
      count: 0..2
      ring:  {type: s8, size: 2}
    states:
      __proto__:
        external:
          on: put
          set: {kept: put, count: count + 1, "ring[1]": -2}
          to: constructor
      constructor:
        after: 0
        internal: {emit: {below: -9223372036854775807}, to: __proto__}
scenarios:
  late:
    description: <i>late</i>
    until: 4611686018427387903
    inputs:
      4611686018427387901: {put: 18446744073709551615}
      4611686018427387902: {put: 9007199254740993}
  too_often:
    until: 100
    inputs: {10: {put: 1}, 20: {put: 2}, 30: {put: 3}}
  mistaken:
    until: 100
    inputs: {10: {put: 1}}
    expect: {}
