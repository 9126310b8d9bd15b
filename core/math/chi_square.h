#pragma once

namespace slamscope {

/// The value that a χ² variable stays below with this probability; infinite at probability 1.
[[nodiscard]] double chi_square_quantile(double probability, double degrees_of_freedom);

struct Interval {
  double low = 0;
  double high = 0;
  [[nodiscard]] bool contains(double value) const { return value >= low && value <= high; }
};

/// The two-sided band for the average of `samples` independent χ² variables.
[[nodiscard]] Interval chi_square_band(double degrees_of_freedom, double samples = 1,
                                       double probability = 0.95);

/// The factor on the standard error for a 95% interval of the mean of `samples` values (Student's t).
[[nodiscard]] double student_factor(int samples);

}  // namespace slamscope
