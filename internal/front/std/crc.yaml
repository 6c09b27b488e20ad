tick: 1 us

components:
  crc:
    description: Gives the cyclic redundancy check of each packet of a stream. By default it is the CRC-32 of Ethernet.
    params:
      width: 32
      polynomial: 0x04C11DB7
      initial: (1 << width) - 1
      reflected: true
      final_xor: (1 << width) - 1
      data_width: 8
      depth: 1
    inputs:
      beat: {type: {data: u(data_width), last: bool}, stream: true, description: "The words of the packets, one a tick."}
    outputs:
      sum: {type: u(width), stream: true, depth: depth, description: "The check of a packet, from the tick after its last word."}
    functions:
      # A reflected CRC keeps its remainder mirrored, so that neither the words nor the result need to be turned.
      oriented:
        args: {x: u(width)}
        returns: u(width)
        body: sum(u1(x[i]) << width - 1 - i for i in 0..width - 1) if reflected else x
      divide:
        args: {before: u(width), data: u(data_width)}
        returns: u(width)
        body: |
          r: u(width) = before
          for i in 0..data_width - 1:
            if reflected:
              r = r >> 1 ^ (oriented(polynomial) if r[0] != data[i] else 0)
            else:
              r = r << 1 ^ (polynomial if r[width - 1] != data[data_width - 1 - i] else 0)
          return r
    vars:
      remainder: {type: u(width), init: oriented(initial), description: Of the packet so far.}
    let:
      next: divide(remainder, beat.data)
    invariants:
      - polynomial >> width == 0
      - initial >> width == 0
      - final_xor >> width == 0
    states:
      ready:
        external:
          - {on: beat, when: beat.last, emit: {sum: next ^ final_xor}, set: {remainder: oriented(initial)}}
          - {on: beat, set: {remainder: next}}

scenarios:
  ethernet:
    description: Catalogues of CRCs give the check of the text 123456789.
    until: 12
    send: {at: 1, to: beat, every: 1, values: [{data: 49, last: false}, {data: 50, last: false}, {data: 51, last: false},
      {data: 52, last: false}, {data: 53, last: false}, {data: 54, last: false}, {data: 55, last: false},
      {data: 56, last: false}, {data: 57, last: true}]}
    expect: {10: {sum: 0xCBF43926}}

  late_reader:
    description: The CRC-8 of SMBus. Two sums fill the output, so the third packet waits.
    params: {width: 8, polynomial: 0x07, initial: 0, reflected: false, final_xor: 0, depth: 2}
    until: 15
    inputs:
      0:  {sum.ready: false, beat: [{data: 1, last: true}, {data: 2, last: true}, {data: 1, last: false}, {data: 0, last: true}]}
      10: {sum.ready: true}
    expect: {10: {sum: 0x07}, 11: {sum: 0x0E}, 12: {sum: 0x15}}
