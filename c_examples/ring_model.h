/* A coupled-mode model of an add-drop filter: a racetrack ring between two straight waveguides,
 * in thin silicon nitride buried in silica, for light of 633 nm. A heater can warm the straight
 * guides above the ring. */
#ifndef RING_MODEL_H
#define RING_MODEL_H

enum ring_input { WIDTH_UM, GAP_UM, COUPLER_UM, THICKNESS_NM, HEATER_K, RING_INPUTS };
enum ring_response { BANDWIDTH_GHZ, EXTINCTION_DB, INSERTION_LOSS_DB, RING_RESPONSES };

/* The figures of the drop port, for a ring as built. */
void ring_simulate(const double inputs[RING_INPUTS], double responses[RING_RESPONSES]);

#endif
