#include "core/scans/matching/correlation.h"

#include <algorithm>
#include <array>
#include <cstring>

#include <Eigen/LU>

#include "core/math/pose.h"

namespace slamscope::scan_match {
namespace {

constexpr int lanes = 16;
using ByteLanes = std::uint8_t __attribute__((vector_size(lanes)));
using WordLanes = std::uint16_t __attribute__((vector_size(2 * lanes)));

constexpr int full_score = 15;  // so that 16 points' scores add up in a byte

/// The map, blurred over two cells, in a square around a point.
class ScoreGrid {
 public:
  ScoreGrid(std::span<const Surfel> map, const Point& centre, int half_side, double cell)
      : half_side_(half_side),
        side_(2 * half_side + lanes + 2 * blur),
        scores_(static_cast<std::size_t>(side_) * side_) {
    // By the squared distance in cells.
    constexpr std::array<std::uint8_t, 9> kernel = {full_score, 10, 7, 0, 3, 2, 0, 0, 1};
    for (const Surfel& surfel : map) {
      const Point at = (surfel.point.cast<double>() - centre) / cell;
      if (!(at.cwiseAbs().maxCoeff() < half_side)) continue;
      std::uint8_t* const middle = &scores_[index_of(at)];
      if (*middle == full_score) continue;
      for (int row = -blur; row <= blur; ++row) {
        for (int column = -blur; column <= blur; ++column) {
          std::uint8_t& score = middle[row * side_ + column];
          score = std::max(score, kernel[row * row + column * column]);
        }
      }
    }
  }

  /// Of the cell nearest to a place, given in cells from the centre.
  [[nodiscard]] int index_of(const Point& at) const {
    const Eigen::Vector2i cell = (at.array() + (half_side_ + blur + 0.5)).cast<int>();
    return cell.y() * side_ + cell.x();
  }

  /// The summed scores of these cells, shifted by `row` and by each of 16 columns from `column` on.
  void sum(std::span<const int> cells, int row, int column, WordLanes& total) const {
    const std::uint8_t* const shifted = scores_.data() + static_cast<std::ptrdiff_t>(row) * side_ + column;
    total = WordLanes{};
    for (std::size_t first = 0; first < cells.size(); first += lanes) {
      ByteLanes part{};
      for (const int cell : cells.subspan(first, std::min<std::size_t>(lanes, cells.size() - first))) {
        ByteLanes scores;
        std::memcpy(&scores, shifted + cell, lanes);
        part += scores;
      }
      total += __builtin_convertvector(part, WordLanes);
    }
  }

 private:
  static constexpr int blur = 2;

  int half_side_;
  int side_;
  std::vector<std::uint8_t> scores_;
};

/// The best of `tops`, then the best that is well away from that, and so on.
std::vector<ScorePeak> distinct_peaks(std::vector<ScorePeak> tops, double separation, int most) {
  std::vector<ScorePeak> peaks;
  while (!tops.empty() && std::ssize(peaks) < most) {
    const Pose best = peaks.emplace_back(*std::ranges::max_element(tops, {}, &ScorePeak::score)).pose;
    std::erase_if(tops, [&](const ScorePeak& top) {
      return (top.pose - best).head<2>().squaredNorm() < separation * separation;
    });
  }
  return peaks;
}

}  // namespace

SearchWindow SearchWindow::around(const Pose& guess, const Matrix3& covariance, double share) {
  const Vector3 widest(15, 15, 1.4);  // beyond which too many places look alike
  return {guess, (3.5 * covariance.diagonal().cwiseSqrt()).cwiseMin(widest), share * covariance.inverse()};
}

std::vector<ScorePeak> correlate(std::span<const Surfel> map, std::span<const Surfel> scan,
                                 const SearchWindow& window, int most) {
  constexpr double finest_cell = 0.1;     // well within ICP's reach [m]
  constexpr double coarsest_turn = 0.05;  // [rad]
  constexpr std::size_t most_points = 192;
  const Surfels points = thinned(scan, most_points);
  if (points.empty() || !window.reach.allFinite()) return {};
  const double cell = std::max(finest_cell, 2 * window.reach.head<2>().maxCoeff() / window.most_steps);
  const Eigen::Vector2i steps = (window.reach.head<2>() / cell).array().ceil().cast<int>();
  double furthest = 0;
  double mean_square = 0;
  for (const Surfel& point : points) {
    furthest = std::max<double>(furthest, point.point.norm());
    mean_square += point.point.squaredNorm() / static_cast<double>(points.size());
  }
  const double turn_step = std::min(coarsest_turn, cell / std::sqrt(mean_square));
  const auto turns = static_cast<int>(std::ceil(window.reach.z() / turn_step));
  const ScoreGrid grid(map, window.centre.head<2>(), static_cast<int>(furthest / cell) + steps.maxCoeff() + 2,
                       cell);

  // For each position, its best heading.
  const int width = 2 * steps.x() + 1;
  std::vector<ScorePeak> tops(static_cast<std::size_t>(width) * (2 * steps.y() + 1), {window.centre, 0});
  const double per_sum = 1 / (full_score * static_cast<double>(points.size()));
  std::vector<int> cells(points.size());
  for (int k = 0; k <= 2 * turns; ++k) {
    const double turn = turn_step * (k % 2 == 0 ? k / 2 : -(k + 1) / 2);  // the likeliest first
    const Matrix2 to_cells = rotation(window.centre.z() + turn) / cell;
    for (std::size_t i = 0; i < points.size(); ++i)
      cells[i] = grid.index_of(to_cells * points[i].point.cast<double>());
    for (int row = -steps.y(); row <= steps.y(); ++row) {
      WordLanes sums{};
      for (int i = 0; i < width; ++i) {
        if (i % lanes == 0) grid.sum(cells, row, i - steps.x(), sums);
        ScorePeak& top = tops[(row + steps.y()) * width + i];
        const double share = sums[i % lanes] * per_sum;
        if (share <= top.score) continue;
        const Vector3 shift((i - steps.x()) * cell, row * cell, turn);
        const double score = share - shift.dot(window.penalty * shift);
        if (score > top.score) top = {window.centre + shift, score};
      }
    }
  }
  std::erase_if(tops, [](const ScorePeak& top) { return top.score == 0; });
  constexpr double peak_width = 0.6;  // [m]
  return distinct_peaks(std::move(tops), std::max(peak_width, 3 * cell), most);
}

}  // namespace slamscope::scan_match
