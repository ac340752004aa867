"""The canvas of nodes, its legend and the Node panel."""
