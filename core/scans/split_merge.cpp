#include <algorithm>
#include <cmath>
#include <limits>

#include "core/scans/line_fit.h"
#include "core/scans/partition.h"

namespace slamscope::features {
namespace {

/// More lost beams in a row than this are taken for an opening.
constexpr int most_lost_beams = 4;

struct Cut {
  std::size_t at = 0;
  double misfit = std::numeric_limits<double>::infinity();
};

/// Where two lines fit the piece best.
Cut best_cut(Piece piece) {
  std::vector<double> tail_misfit(piece.size());
  LineSums tail;
  for (std::size_t i = piece.size(); i-- > 1;) {
    tail.add(piece[i]);
    tail_misfit[i] = tail.misfit();
  }
  Cut best;
  LineSums head;
  for (std::size_t i = 1; i < piece.size(); ++i) {
    head.add(piece[i - 1]);
    const double misfit = head.misfit() + tail_misfit[i];
    if (misfit < best.misfit) best = {i, misfit};
  }
  return best;
}

double misfit_of(Piece piece) { return LineSums(piece).misfit(); }

/// From the start of one piece of a run to the end of a later one.
Piece spanning(Piece first, Piece last) { return {first.data(), last.data() + last.size()}; }

/// Replaces the last two pieces by one, or the last three by two, if that fits nearly as well.
bool merge_last(std::vector<Piece>& pieces, const Tolerances& tolerances) {
  const std::size_t n = pieces.size();
  if (n < 2) return false;
  const double apart = misfit_of(pieces[n - 2]) + misfit_of(pieces[n - 1]);
  const Piece both = spanning(pieces[n - 2], pieces[n - 1]);
  // The scan's σ is itself an estimate: where these points scatter more, a cut must gain more.
  const double scatter = apart / std::max(1.0, static_cast<double>(both.size()) - 4);
  const double corner =
      tolerances.corner * std::clamp(scatter / (tolerances.sigma * tolerances.sigma), 1.0, 2.0);
  if (misfit_of(both) - apart <= corner) {
    pieces[n - 2] = both;
  } else {
    if (n < 3) return false;
    const Piece all = spanning(pieces[n - 3], pieces[n - 1]);  // the middle one may straddle a corner
    const Cut cut = best_cut(all);
    if (cut.misfit - apart - misfit_of(pieces[n - 3]) > corner) return false;
    pieces[n - 3] = all.first(cut.at);
    pieces[n - 2] = all.subspan(cut.at);
  }
  pieces.pop_back();
  return true;
}

/// Whether the line `n` may run on from one piece to a later one: no beam between them passed through it.
bool is_covered(Piece first, Piece last, const Point& n, double band) {
  for (const Return* hit = &first.back() + 1; hit <= &last.front(); ++hit) {
    if (hit->beam - (hit - 1)->beam > most_lost_beams + 1) return false;
    if (hit != &last.front() && (hit->range - band) * n.dot(hit->ray) > 1) return false;
  }
  return true;
}

bool lie_on_one_line(const LineSums& a, const LineSums& b, const Tolerances& tolerances) {
  return (a + b).misfit() - a.misfit() - b.misfit() <= tolerances.corner;
}

}  // namespace

std::vector<Piece> cut_at_gaps(const Returns& returns, const Tolerances& tolerances) {
  const double steepest = 1 / std::tan(radians(6));  // range change per arc length, on a wall seen at 6°
  const auto is_gap = [&](const Return& a, const Return& b) {
    const double arc = std::min(a.range, b.range) * std::abs(wrap(b.angle - a.angle));
    return b.beam - a.beam > most_lost_beams + 1 ||
           std::abs(b.range - a.range) > steepest * arc + tolerances.gap;
  };
  std::vector<Piece> runs;
  std::size_t first = 0;
  for (std::size_t i = 1; i <= returns.size(); ++i) {
    if (i < returns.size() && !is_gap(returns[i - 1], returns[i])) continue;
    runs.emplace_back(returns.data() + first, i - first);
    first = i;
  }
  return runs;
}

std::vector<Piece> split_at_corners(Piece run, const Tolerances& tolerances) {
  std::vector<Piece> pieces;
  std::vector<Piece> waiting{run};
  while (!waiting.empty()) {
    const Piece piece = waiting.back();
    waiting.pop_back();
    const Cut cut = best_cut(piece);
    if (misfit_of(piece) - cut.misfit > tolerances.corner) {
      waiting.push_back(piece.subspan(cut.at));
      waiting.push_back(piece.first(cut.at));
    } else {
      pieces.push_back(piece);
    }
  }
  return pieces;
}

double gain_of_best_cut(Piece piece) { return misfit_of(piece) - best_cut(piece).misfit; }

void settle_cuts(std::vector<Piece>& pieces) {
  for (std::size_t i = 1; i < pieces.size(); ++i) {
    const Piece both = spanning(pieces[i - 1], pieces[i]);
    const Cut cut = best_cut(both);
    if (cut.at == 0) continue;
    pieces[i - 1] = both.first(cut.at);
    pieces[i] = both.subspan(cut.at);
  }
}

void merge_neighbours(std::vector<Piece>& pieces, const Tolerances& tolerances) {
  std::vector<Piece> merged;
  for (const Piece piece : pieces) {
    merged.push_back(piece);
    while (merge_last(merged, tolerances)) {
    }
  }
  pieces = merged;
}

std::vector<Returns> join_interrupted(const std::vector<Piece>& pieces, int beams,
                                      const Tolerances& tolerances) {
  constexpr std::size_t look_ahead = 12;
  constexpr std::size_t enough_for_a_line = 5;  // fewer points fit a line with almost anything
  std::vector<Returns> walls;
  std::vector<bool> taken(pieces.size());
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    if (taken[i]) continue;
    Returns& wall = walls.emplace_back(pieces[i].begin(), pieces[i].end());
    LineSums sums(wall);
    for (std::size_t last = i, j = i + 1; j < std::min(pieces.size(), last + look_ahead); ++j) {
      if (taken[j] || std::min(wall.size(), pieces[j].size()) < enough_for_a_line) continue;
      const LineSums other(pieces[j]);
      const auto n = (sums + other).inverse_normal();
      if (!n || !lie_on_one_line(sums, other, tolerances) ||
          !is_covered(pieces[last], pieces[j], *n, tolerances.band)) {
        continue;
      }
      wall.insert(wall.end(), pieces[j].begin(), pieces[j].end());
      sums = sums + other;
      taken[j] = true;
      last = j;
    }
  }
  if (beams > 0 && walls.size() > 1 &&
      walls.front().front().beam + beams - walls.back().back().beam <= most_lost_beams + 1 &&
      lie_on_one_line(LineSums(walls.front()), LineSums(walls.back()), tolerances)) {
    walls.front().insert(walls.front().begin(), walls.back().begin(), walls.back().end());
    walls.pop_back();
  }
  return walls;
}

}  // namespace slamscope::features
