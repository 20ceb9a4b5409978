comp_table_file order/calculus/order.comp
converse_file order/calculus/order.conv
weights order/calculus/order.weights
identity =
calculus_size 3
