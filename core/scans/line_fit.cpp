#include "core/scans/line_fit.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace slamscope::features {
namespace {

std::optional<Matrix2> inverse_of_normal_matrix(const Matrix2& m) {
  const double determinant = m(0, 0) * m(1, 1) - m(0, 1) * m(0, 1);
  if (!(determinant > 1e-13 * m.trace() * m.trace())) return std::nullopt;
  Matrix2 inverse;
  inverse << m(1, 1), -m(0, 1), -m(0, 1), m(0, 0);
  return inverse / determinant;
}

/// The exact sum of squared residuals; infinite if a beam would never meet the line.
double range_misfit(std::span<const Return> returns, const Point& n) {
  double sum = 0;
  for (const Return& hit : returns) {
    const double nearness = n.dot(hit.ray);
    if (!(nearness > 0)) return std::numeric_limits<double>::infinity();
    sum += (hit.range - 1 / nearness) * (hit.range - 1 / nearness);
  }
  return sum;
}

/// Gauss-Newton: each round is the linear fit again, about the ranges that the last one predicts.
Point refine_line(std::span<const Return> returns, Point n) {
  double misfit = range_misfit(returns, n);
  for (int round = 0; round < 20; ++round) {
    LineSums sums;
    for (Return hit : returns) {
      hit.smooth_range = 1 / n.dot(hit.ray);
      sums.add(hit);
    }
    Point step = sums.inverse_normal().value_or(n) - n;
    if (step.norm() < 1e-8 * n.norm()) break;
    double better = range_misfit(returns, n + step);
    for (int halvings = 0; halvings < 10 && better > misfit; ++halvings) {
      step /= 2;
      better = range_misfit(returns, n + step);
    }
    if (better > misfit) break;
    n += step;
    misfit = better;
  }
  return n;
}

}  // namespace

LineSums::LineSums(std::span<const Return> returns) {
  for (const Return& hit : returns) add(hit);
}

void LineSums::add(const Return& hit) {
  const Point x = hit.smooth_range * hit.smooth_range * hit.ray;
  const double y = 2 * hit.smooth_range - hit.range;
  xx_ += x * x.transpose();
  xy_ += x * y;
  yy_ += y * y;
}

LineSums LineSums::operator+(const LineSums& other) const {
  LineSums sum = *this;
  sum.xx_ += other.xx_;
  sum.xy_ += other.xy_;
  sum.yy_ += other.yy_;
  return sum;
}

std::optional<Point> LineSums::inverse_normal() const {
  const auto inverse = inverse_of_normal_matrix(xx_);
  if (!inverse) return std::nullopt;
  return Point(*inverse * xy_);
}

double LineSums::misfit() const {
  const auto n = inverse_normal();
  return n ? std::max(0.0, yy_ - n->dot(xy_)) : 0;
}

std::optional<LineFit> fit_line(std::span<const Return> returns) {
  const auto guess = LineSums(returns).inverse_normal();
  if (returns.size() < 3 || !guess || std::isinf(range_misfit(returns, *guess))) return std::nullopt;
  const Point n = refine_line(returns, *guess);
  const Point normal = n.normalized();
  LineFit fit{.line = {1 / n.norm(), wrap(std::atan2(n.y(), n.x()))},
              .from = std::numeric_limits<double>::infinity(),
              .to = -std::numeric_limits<double>::infinity()};
  Matrix2 information = Matrix2::Zero();
  for (const Return& hit : returns) {
    const double cosine = normal.dot(hit.ray);
    const double position = fit.line.r * perpendicular(normal).dot(hit.ray) / cosine;
    const Point J = Point(1, -position) / cosine;  // ∂ρ/∂(r, α)
    information += J * J.transpose();
    fit.from = std::min(fit.from, position);
    fit.to = std::max(fit.to, position);
  }
  const auto inverse = inverse_of_normal_matrix(information);
  if (!inverse) return std::nullopt;
  fit.scatter = std::sqrt(range_misfit(returns, n) / static_cast<double>(returns.size() - 2));
  const double sigma = std::max(fit.scatter, 1e-4);  // a perfect scan must not leave the filter a singular S
  fit.covariance = *inverse * sigma * sigma;
  return fit;
}

}  // namespace slamscope::features
