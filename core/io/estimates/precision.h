#pragma once

#include <string_view>

namespace slamscope::estimates {

/// How many digits a column keeps. Writers drop trailing zeros, so one cell does not tell; and they keep
/// either so many decimals or so many significant digits, so both are tracked.
class Precision {
 public:
  void see(std::string_view cell);
  /// By its shortest spelling, as a number that was rounded may since have been printed in full.
  void see(double value);

  /// Half a unit in the last digit that the column keeps of this value.
  [[nodiscard]] double rounding(double value) const;

 private:
  int decimals_ = -400;
  int significant_ = 1;
  bool is_single_ = true;  ///< every value is that of a float
};

}  // namespace slamscope::estimates
