#include "core/scans/wall_growing.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <optional>

namespace slamscope::features {
namespace {

constexpr double band_in_sigmas = 2.5;
constexpr int fewest_in_seed = 4;
constexpr double seed_length = 0.25;  // [m]
/// Fewer points than this beyond an interruption may be anything that crosses the line.
constexpr int fewest_beyond_gap = 3;

struct StraightLine {
  Point normal;  ///< away from the sensor
  double r = 0;  ///< [m]

  [[nodiscard]] double beyond(const Point& point) const { return normal.dot(point) - r; }
  [[nodiscard]] double along(const Point& point) const { return perpendicular(normal).dot(point); }
};

/// Weighted sums for the line of least squared distance across it.
struct PointSums {
  double weight = 0;
  Point first = Point::Zero();
  Matrix2 second = Matrix2::Zero();

  void add(const Point& point, double w) {
    weight += w;
    first += w * point;
    second += w * point * point.transpose();
  }
  [[nodiscard]] Point centre() const { return first / weight; }
  [[nodiscard]] Matrix2 spread() const { return second - first * first.transpose() / weight; }

  [[nodiscard]] StraightLine line() const {
    const Matrix2 S = spread();
    const double half = (S(0, 0) - S(1, 1)) / 2;
    const double root = std::sqrt(half * half + S(0, 1) * S(0, 1));
    const Point along = half >= 0 ? Point(half + root, S(0, 1)) : Point(S(0, 1), root - half);
    const Point normal = perpendicular(along).normalized();
    const double r = normal.dot(centre());
    return r >= 0 ? StraightLine{normal, r} : StraightLine{-normal, -r};
  }
};

class WallGrower {
 public:
  WallGrower(const Returns& returns, const WallScatter& scatter, double bridge)
      : returns_(returns), scatter_(scatter), bridge_(bridge), count_(static_cast<int>(returns.size())) {
    for (const Return& hit : returns) {
      const double variance = std::max(scatter.variance(hit.range), 1e-8);
      points_.push_back({hit.point(), 1 / variance, band_in_sigmas * std::sqrt(variance)});
    }
  }

  [[nodiscard]] GrownWalls grow_all() {
    std::vector<Growth> waiting;
    for (int seed = 0; seed < count_;) {
      std::optional<Growth> growth = grow(seed);
      // Several seeds a wall, since one that starts on a ledge or a bend does not get far.
      seed += growth ? std::max(stride(), static_cast<int>(growth->members.size()) / 4) : stride();
      if (growth) waiting.push_back(std::move(*growth));
    }
    GrownWalls found;
    while (!waiting.empty()) {
      const auto best = std::ranges::max_element(waiting, {}, &Growth::in_sight);
      const Growth growth = std::move(*best);
      waiting.erase(best);
      if (std::ranges::none_of(growth.members, [&](int i) { return at(i).taken; })) {
        found.walls.push_back(take(growth));
      } else if (std::optional<Growth> smaller = grow_again(growth)) {
        waiting.push_back(std::move(*smaller));
      }
    }
    for (int i = 0; i < count_; ++i) {
      if (!points_[i].taken) found.rest.push_back(returns_[i]);
    }
    std::ranges::sort(found.walls, {}, [](const GrownWall& wall) { return wall.points.front().beam; });
    return found;
  }

 private:
  struct WeightedPoint {
    Point point;
    double weight;  ///< [1/m²]
    double band;    ///< [m]
    bool taken = false;
  };

  /// Indices run on past either end of the scan, and are taken modulo its length.
  struct Growth {
    std::deque<int> members;
    PointSums sums;
    double in_sight = 0;
  };

  /// From one seed to the next. It keeps a very dense scan from costing the square of its beams.
  [[nodiscard]] int stride() const { return count_ / 400 + 1; }
  [[nodiscard]] int index(int i) const { return i < 0 ? i + count_ : i >= count_ ? i - count_ : i; }
  [[nodiscard]] const WeightedPoint& at(int i) const { return points_[index(i)]; }

  /// Whether one surface can hold both: next in the scan, few beams lost, and seen at 8° or more.
  [[nodiscard]] bool adjoin(int a, int b) const {
    const Return& first = returns_[index(a)];
    const Return& second = returns_[index(b)];
    const double arc = (first.ray - second.ray).norm();
    return std::abs(a - b) == 1 && arc < radians(5) &&
           std::abs(first.range - second.range) < 7 * arc * first.range + 2 * at(a).band;
  }

  [[nodiscard]] std::optional<Growth> plant(int seed) const {
    PointSums sums;
    int end = seed;
    const double length = std::max(seed_length, 4 * at(seed).band);
    for (; end - seed < fewest_in_seed || (at(end - 1).point - at(seed).point).norm() < length; ++end) {
      if (end - seed >= count_ || at(end).taken || (end > seed && !adjoin(end - 1, end))) return std::nullopt;
      sums.add(at(end).point, at(end).weight);
    }
    const StraightLine line = sums.line();
    for (int i = seed; i < end; ++i) {
      if (!(std::abs(line.beyond(at(i).point)) <= at(i).band)) return std::nullopt;
    }
    Growth growth{{}, sums};
    for (int i = seed; i < end; ++i) growth.members.push_back(i);
    return growth;
  }

  /// Goes on from one end, in the direction `step` of ±1.
  void extend(Growth& growth, int step) const {
    StraightLine line = growth.sums.line();
    std::deque<int>& members = growth.members;
    int last = step > 0 ? members.back() : members.front();
    std::vector<int> on_trial;
    int passed_through = 0;
    for (int i = last + step; std::abs(i - (step > 0 ? members.front() : members.back())) < count_;
         i += step) {
      const Point& ray = returns_[index(i)].ray;
      const double facing = line.normal.dot(ray);
      const double reached = line.along(at(step > 0 ? members.back() : members.front()).point);
      if (facing < 0.05 || std::abs(line.r * line.along(ray) / facing - reached) > bridge_) break;
      const double beyond = line.beyond(at(i).point);
      if (beyond > at(i).band && ++passed_through > 1) break;
      if (std::abs(beyond) > at(i).band || at(i).taken) continue;
      const bool continues = adjoin(last, i);
      if (!continues) on_trial.clear();
      const bool is_on_trial = !continues || !on_trial.empty();
      on_trial.push_back(last = i);
      if (is_on_trial && std::ssize(on_trial) < fewest_beyond_gap) continue;
      for (const int member : on_trial) {
        step > 0 ? members.push_back(member) : members.push_front(member);
        growth.sums.add(at(member).point, at(member).weight);
      }
      on_trial.clear();
      passed_through = 0;
      line = growth.sums.line();
    }
  }

  [[nodiscard]] std::optional<Growth> grow(int seed) const {
    std::optional<Growth> growth = plant(seed);
    if (!growth) return growth;
    for (const int step : {1, -1, 1}) extend(*growth, step);
    const StraightLine line = growth->sums.line();
    const std::deque<int>& members = growth->members;
    for (std::size_t k = 1; k < members.size(); ++k) {
      if (adjoin(members[k - 1], members[k]))
        growth->in_sight += line.along(at(members[k]).point - at(members[k - 1]).point);
    }
    growth->in_sight = std::abs(growth->in_sight);
    return growth;
  }

  /// From what a better line has left of it.
  [[nodiscard]] std::optional<Growth> grow_again(const Growth& growth) const {
    for (std::size_t k = 0; k < growth.members.size(); k += stride()) {
      if (std::optional<Growth> smaller = grow(index(growth.members[k]))) return smaller;
    }
    return std::nullopt;
  }

  [[nodiscard]] GrownWall take(const Growth& growth) {
    GrownWall wall;
    for (const int member : growth.members) {
      points_[index(member)].taken = true;
      wall.points.push_back(returns_[index(member)]);
    }
    const StraightLine line = growth.sums.line();
    wall.line = {line.r, wrap(std::atan2(line.normal.y(), line.normal.x()))};
    wall.in_sight = growth.in_sight;
    const Return* ends[] = {&wall.points.front(), &wall.points.back()};
    if (line.along(ends[0]->point()) > line.along(ends[1]->point())) std::swap(ends[0], ends[1]);
    wall.from = line.along(ends[0]->point());
    wall.to = line.along(ends[1]->point());

    // The line at position s moves across itself by δr − s·δα. First the noise of the points; then each end
    // is off by what its points share, which pivots the line about the other end.
    const Point along = perpendicular(line.normal);
    const Point pivoting(line.along(growth.sums.centre()), 1);
    wall.covariance =
        pivoting * pivoting.transpose() / std::max(along.dot(growth.sums.spread() * along), 1e-9);
    wall.covariance(0, 0) += 1 / growth.sums.weight;
    const double length = std::max(wall.to - wall.from, 1e-3);
    for (const int end : {0, 1}) {
      const Point by_end = Point(end == 0 ? wall.to : wall.from, 1) / length;
      wall.covariance += scatter_.shared_variance(ends[end]->range) * by_end * by_end.transpose();
    }
    return wall;
  }

  const Returns& returns_;
  WallScatter scatter_;
  double bridge_;
  int count_;
  std::vector<WeightedPoint> points_;
};

}  // namespace

GrownWalls grow_walls(const Returns& returns, const WallScatter& scatter, double bridge) {
  return WallGrower(returns, scatter, bridge).grow_all();
}

}  // namespace slamscope::features
