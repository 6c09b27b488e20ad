syndevs: 1
description: >-
  A queue with random arrivals and service times. A job arrives in one tick of
  five, and takes 1 to 7 ticks. That is a Geo/G/1 queue, whose mean length is 2.4.
tick: 1 ms
seed: 1
top: queue

components:
  source:
    description: Rolls a die in each tick, and sends a job on a 1.
    params:  {one_in: 5}
    outputs: {job: event}
    vars:    {lucky: bool}
    states:
      rolling:
        after: 1
        internal:
          - {when: lucky, emit: job, set: {lucky: "random(1, one_in) == 1"}}
          - {set: {lucky: "random(1, one_in) == 1"}}

  server:
    description: Serves one job at a time, and turns away those that find it full.
    params:  {longest: 7 ms, room: 255}
    inputs:  {job: event}
    outputs: {length: {type: 0..room, description: "The jobs here, with the one in service."}}
    vars:    {length: 0..room, service: 1..longest}
    states:
      idle:
        external:
          emit: {length: 1}
          set: {length: 1, service: "random(1, longest)"}
          to: busy
      busy:
        after: service
        internal:
          - when: length > 1
            emit: {length: length - 1}
            set: {length: length - 1, service: "random(1, longest)"}
          - {emit: {length: 0}, set: {length: 0}, to: idle}
        external: {when: length < room, emit: {length: length + 1}, set: {length: length + 1}}

  queue:
    outputs: {length: u8}
    instances: {arrivals: source, station: server}
    couplings:
      - arrivals.job -> station.job
      - station.length -> length

scenarios:
  first_jobs:
    description: Another seed gives other times.
    until: 15 ms
    expect:
      5 ms:  {length: 1}
      7 ms:  {length: 2}
      8 ms:  {length: 1}
      12 ms: {length: 2}
      14 ms: {length: 1}
      15 ms: {length: [0, 1]}
