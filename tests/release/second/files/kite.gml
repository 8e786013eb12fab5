graph [
  directed 0
  node [ id 0 label "a" ]
  node [ id 1 label "b" ]
  node [ id 2 label "c" ]
  node [ id 3 label "d" ]
  edge [ source 0 target 1 km 1 ]
  edge [ source 1 target 2 km 1 ]
  edge [ source 0 target 2 km 5 ]
  edge [ source 2 target 3 km 2 ]
]
