#pragma once

#include <span>
#include <vector>

#include "core/scans/beams.h"

// Cuts a scan into pieces that each lie on one wall.
namespace slamscope::features {

using Piece = std::span<const Return>;

/// The thresholds of one scan, scaled by its noise.
struct Tolerances {
  double sigma = 0;   ///< of a range [m]
  double gap = 0;     ///< of a range jump [m]
  double corner = 0;  ///< the least drop in misfit that is worth a second line [m²]
  double band = 0;    ///< of a point from its line, along the beam [m]
};

/// Cuts at missing returns, and where the range jumps by more than a slanting wall explains.
[[nodiscard]] std::vector<Piece> cut_at_gaps(const Returns& returns, const Tolerances& tolerances);

/// Each cuts one unbroken run at its corners, and gives the pieces in order.
[[nodiscard]] std::vector<Piece> split_at_corners(Piece run, const Tolerances& tolerances);
[[nodiscard]] std::vector<Piece> split_by_hough(Piece run, const Tolerances& tolerances);

/// How much better two lines fit the piece than one [m²].
[[nodiscard]] double gain_of_best_cut(Piece piece);

/// Moves each cut of a run to where the two lines beside it fit best.
void settle_cuts(std::vector<Piece>& pieces);

/// Takes out the cuts of a run that are not worth having.
void merge_neighbours(std::vector<Piece>& pieces, const Tolerances& tolerances);

/// Joins the pieces of a wall that something nearer, or a few lost beams, interrupts. `beams` is the number
/// in a full turn if the scan closes on itself, else 0.
[[nodiscard]] std::vector<Returns> join_interrupted(const std::vector<Piece>& pieces, int beams,
                                                    const Tolerances& tolerances);

}  // namespace slamscope::features
