#include "core/checking/stages/comparison.h"

#include "core/math/angle.h"
#include "core/parameters/text.h"

namespace slamscope::checking::stages {
namespace {

double ratio_or_worst(double difference, double tolerance) {
  const double ratio = std::abs(difference) / tolerance;
  return std::isfinite(ratio) ? ratio : std::numeric_limits<double>::max();
}

/// (r, α) and (−r, α + π) are the same wall.
void take_their_form_of_walls(Gaussian& right, const Gaussian& theirs) {
  for (int row = 3; row < right.size(); row += 2) {
    if (std::abs(wrap(theirs.x[row + 1] - right.x[row + 1])) < pi / 2 || theirs.x[row] * right.x[row] > 0)
      continue;
    right.x[row] *= -1;
    right.x[row + 1] += pi;
    right.P.row(row) *= -1;
    right.P.col(row) *= -1;
  }
}

}  // namespace

void Tolerance::measure(const Gaussian& before, const Gaussian& after) {
  change.resize(after.size());
  size.resize(after.size());
  for (int i = 0; i < after.size(); ++i) {
    const double old = i < before.size() ? before.P(i, i) : 0;
    change[i] = std::sqrt(std::abs(after.P(i, i) - old));
    size[i] = std::sqrt(std::max(std::abs(after.P(i, i)), std::abs(old)));
  }
  // Which way x and y point is an accident of the heading.
  change.head<2>().setConstant(change.head<2>().maxCoeff());
  size.head<2>().setConstant(size.head<2>().maxCoeff());
}

double Comparison::mean_ratio(const Gaussian& theirs, int i) const {
  return ratio_or_worst(theirs.x[i] - right.x[i], tolerance.mean[i]);
}

double Comparison::covariance_ratio(const Gaussian& theirs, int i, int j) const {
  return ratio_or_worst(theirs.P(i, j) + theirs.P(j, i) - right.P(i, j) - right.P(j, i),
                        2 * tolerance.of(i, j));
}

void Comparison::compare_with(const Gaussian& theirs, const StateLayout& layout) {
  if (layout.kind == LandmarkKind::wall) take_their_form_of_walls(right, theirs);
  mean = covariance = {};
  for (int i = 0; i < right.size(); ++i) {
    if (layout.is_angle(i) && std::abs(right.x[i] - theirs.x[i]) > pi) {
      right.x[i] = theirs.x[i] + wrap(right.x[i] - theirs.x[i]);
      tolerance.mean[i] += 1e-5;  // π may have been typed with six digits
    }
    if (const double ratio = mean_ratio(theirs, i); ratio > mean.ratio) mean = {ratio, i};
    for (int j = 0; j <= i; ++j) {
      if (const double ratio = covariance_ratio(theirs, j, i); ratio > covariance.ratio)
        covariance = {ratio, j, i};
    }
  }
}

bool Comparison::is_due_to_asymmetry(const Gaussian& before, const Gaussian& theirs, double growth) const {
  double asymmetry = 0;
  for (int i = 0; i < std::min(before.size(), theirs.size()); ++i) {
    for (int j = 0; j < i; ++j)
      asymmetry = std::fmax(asymmetry, std::abs(before.P(i, j) - before.P(j, i)) /
                                           (tolerance.size[i] * tolerance.size[j] + 1e-20));
  }
  const int i = covariance.row;
  const int j = std::max(covariance.column, 0);
  return covariance_ratio(theirs, i, j) <=
         1 + 10 * growth * asymmetry * tolerance.size[i] * tolerance.size[j] / tolerance.of(i, j);
}

Slip Slip::with_numbers(const Vector3& numbers) const {
  Slip filled = *this;
  for (const double number : numbers) {
    if (const std::size_t at = filled.words.find('#'); at != std::string::npos)
      filled.words.replace(at, 1, format_number(std::abs(number) < 1e-9 ? 0 : number, 4));
  }
  return filled;
}

std::vector<std::size_t> StageResult::records(Verdict verdict) const {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    if (verdicts[i] == verdict) found.push_back(i);
  }
  return found;
}

}  // namespace slamscope::checking::stages
