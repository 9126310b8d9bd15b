#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/run/run.h"

namespace slamscope {

enum class Verdict { unknown, consistent, overconfident, cautious };

[[nodiscard]] std::string_view describe(Verdict verdict);

/// Whether the filter's errors are as large as it believes, and if not, the likely cause.
struct Diagnosis {
  Verdict verdict = Verdict::unknown;
  std::string explanation;           ///< two or three sentences
  std::optional<double> nees_ratio;  ///< mean NEES over its degrees of freedom; 1 is right
  std::optional<double> nis_ratio;   ///< likewise
  /// Between successive innovations of one landmark; 0 is right.
  std::optional<double> autocorrelation;
};

/// With `use_truth` off, it judges from the innovations alone.
[[nodiscard]] Diagnosis diagnose(const Run& run, bool use_truth = true);

}  // namespace slamscope
