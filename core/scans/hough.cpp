#include <algorithm>
#include <cmath>

#include "core/scans/line_fit.h"
#include "core/scans/partition.h"

namespace slamscope::features {
namespace {

constexpr int hough_angles = 120;

/// A line, and the width of the strip whose points voted for it.
struct Peak {
  Line line = {};
  double width = 0;
};

/// Each point votes for the lines through it. Cells are half a strip wide and counted in pairs, so that a
/// wall on a cell's border keeps its votes.
Peak strongest_line(Piece piece, double band) {
  const Point origin = piece[piece.size() / 2].point();
  double radius = 0;
  for (const Return& hit : piece) radius = std::max(radius, (hit.point() - origin).norm());
  const double cell = std::max(band / 2, radius * pi / hough_angles / 2);
  std::vector<int> votes(static_cast<std::size_t>(2 * radius / cell) + 3);
  Peak peak{.width = 2 * cell};
  int most = 0;
  for (int step = 0; step < hough_angles; ++step) {
    const double alpha = pi * step / hough_angles;
    const Point normal = direction(alpha);
    std::fill(votes.begin(), votes.end(), 0);
    for (const Return& hit : piece) {
      ++votes[static_cast<std::size_t>(std::max(0.0, normal.dot(hit.point() - origin) + radius) / cell)];
    }
    for (std::size_t i = 1; i < votes.size(); ++i) {
      if (votes[i - 1] + votes[i] <= most) continue;
      most = votes[i - 1] + votes[i];
      peak.line = {normal.dot(origin) - radius + static_cast<double>(i) * cell, alpha};
    }
  }
  return peak;
}

/// The stretch with the most points on the line and the fewest beside it. `offset` gives a point's distance
/// from the line, in bands; one that is far off ends a stretch.
template <typename Offset>
Piece densest_stretch(Piece piece, const Offset& offset) {
  Piece best;
  int best_score = 0;
  int score = 0;
  for (std::size_t first = 0, i = 0; i < piece.size(); ++i) {
    const double bands = offset(piece[i]);
    score = bands <= 1 ? score + 1 : (bands <= 2 ? score - 2 : 0);
    if (score > best_score) {
      best_score = score;
      best = piece.subspan(first, i + 1 - first);
    }
    if (score <= 0) {
      score = 0;
      first = i + 1;
    }
  }
  return best;
}

/// The strongest line's stretch of the piece: from its votes first, then from fits to that stretch.
Piece strongest_stretch(Piece piece, double band) {
  const Peak peak = strongest_line(piece, band);
  Piece stretch = densest_stretch(piece, [&](const Return& hit) {
    return std::abs(peak.line.signed_distance(hit.point())) / (peak.width / 2);
  });
  for (int round = 0; round < 4; ++round) {
    const auto n = LineSums(stretch).inverse_normal();
    if (!n) break;
    const Piece grown = densest_stretch(piece, [&](const Return& hit) {
      const double nearness = n->dot(hit.ray);
      return std::abs(hit.range - 1 / std::max(nearness, 1e-300)) / band;
    });
    if (grown.size() < 2) break;
    stretch = grown;
  }
  return stretch;
}

}  // namespace

std::vector<Piece> split_by_hough(Piece run, const Tolerances& tolerances) {
  std::vector<Piece> pieces;
  std::vector<Piece> waiting{run};
  while (!waiting.empty()) {
    const Piece piece = waiting.back();
    waiting.pop_back();
    if (piece.empty()) continue;
    const Piece stretch = piece.size() < 3 ? piece : strongest_stretch(piece, tolerances.band);
    pieces.push_back(stretch.empty() ? piece : stretch);
    if (stretch.empty()) continue;
    waiting.emplace_back(piece.data(), stretch.data());
    waiting.emplace_back(stretch.data() + stretch.size(), piece.data() + piece.size());
  }
  std::sort(pieces.begin(), pieces.end(), [](Piece a, Piece b) { return a.data() < b.data(); });
  return pieces;
}

}  // namespace slamscope::features
