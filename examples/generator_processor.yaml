syndevs: 1
description: >-
  A generator feeds numbered jobs to a processor that has no queue. It shows
  couplings, parameters, and input that arrives at the moment of a timeout.
tick: 1 us
top: generator_processor

components:
  generator:
    description: Sends a job at the end of each period while it runs.
    params: {period: 5 ms}
    inputs:
      run: {type: bool, description: True starts the generator and false stops it.}
    outputs:
      job: {type: u8, description: "The job's number, which wraps after 255."}
    vars: {number: {type: u8, init: 1}}
    states:
      stopped:
        external: {on: run, when: run, to: running}
      running:
        after: period
        # Without "to", an internal rule enters its own state afresh.
        internal: {emit: {job: number}, set: {number: number + 1}}
        external: {on: run, when: not run, to: stopped}

  processor:
    description: Works on one job at a time, and drops those that come meanwhile.
    params:  {service: 3 ms}
    inputs:  {job: u8}
    outputs: {done: u8, dropped: u8}
    vars:    {current: u8}
    states:
      idle:
        external: {on: job, set: {current: job}, to: busy}
      busy:
        after: service
        internal: {emit: {done: current}, to: idle}
        # Without "to", an external rule keeps the timer running.
        external: {on: job, emit: {dropped: job}}

  generator_processor:
    params:  {period: 5 ms, service: 3 ms}
    inputs:  {run: bool}
    outputs: {done: u8, dropped: u8}
    instances:
      source: {of: generator, params: {period: period}}
      worker: {of: processor, params: {service: service}}
    couplings:
      - run -> source.run
      - source.job -> worker.job
      - worker.done -> done
      - worker.dropped -> dropped

scenarios:
  keeps_up:
    description: The job in work is finished after the generator stops.
    until: 30 ms
    inputs:
      0 ms:  {run: true}
      16 ms: {run: false}
    expect:
      8 ms:  {done: 1}
      13 ms: {done: 2}
      18 ms: {done: 3}

  just_keeps_up:
    description: Each job comes as the last one ends. The timeout goes first, so none is dropped.
    params: {service: 5 ms}
    until: 20 ms
    inputs:
      0 ms: {run: true}
    expect:
      10 ms: {done: 1}
      15 ms: {done: 2}
      20 ms: {done: 3}

  overloaded:
    description: Every second job finds the processor busy.
    params: {service: 7 ms}
    until: 24 ms
    inputs:
      0 ms: {run: true}
    expect:
      10 ms: {dropped: 2}
      12 ms: {done: 1}
      20 ms: {dropped: 4}
      22 ms: {done: 3}
