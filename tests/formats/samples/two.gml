Creator "lode"
graph [
  node [ id 3 label "Caf&#233; &#34;x&#34;" value 1 graphics [ x 1.5 ] ]
  node [ id 8 label "Bé" value 2 ]
  edge [ source 3 target 8 label "x" ]
]
# the second
GRAPH [
  NODE [ ID 0 label "C" value 1 ]
]
