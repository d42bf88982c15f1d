// Follows plate.geo: a layer of hexes and prisms on it, under tets that pyramids join to the hexes; 2 by 1 by 1 in all.
Delete Physicals;
layer[] = Extrude{0, 0, 0.25}{Surface{1, 2}; Layers{1}; Recombine;};
Extrude{0, 0, 0.75}{Surface{layer[0], layer[6]};}
Physical Surface("bed", 11) = {1, 2}; Physical Volume("block", 12) = Volume{:};
