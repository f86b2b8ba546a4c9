% two examples
XP
v 1 object
v 2 "red circle" % a label
d 1 2 shape
XN
v 1 object
v 2 object
u 1 2 near
