tick: 1 ns
components:
  node:
    description: '<b>bold</b> &amp; "quoted" \N \G \n --> </svg> `code` *star* #35; $$x$$ fa:fa-car %%{init}%%'
    inputs:  {edge: u8, señal: event}
    outputs: {end: u8}
    confluent: internal-only
    external: {on: señal, to: graph}
    states:
      graph:
        description: "<script>alert(1)</script> a\u0001b\uFFFE ]]> Привет, это очень длинное описание"
        external: {on: edge, when: 'edge < ''>'' and edge & 1 == 0', to: 待機中の状態}
      待機中の状態:
        description: 信号が青になるまで待ちます。ボタンが押されたら、すぐに次の状態へ進みます。
        after: 2
        internal: {emit: {end: "'\"'"}, to: graph}
        external: {on: edge}
        confluent:
          - {on: [edge, señal], emit: {end: edge}}
          - {on: edge, to: graph}
