#include "core/io/estimates/precision.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/io/text/numbers.h"
#include "core/parameters/text.h"

namespace slamscope::estimates {

void Precision::see(std::string_view cell) {
  const std::string text = plain_spelling(cell);
  const std::size_t exponent_at =
      text.find(':') == std::string::npos ? std::min(text.find('e'), text.size()) : text.size();
  int exponent = 0;
  if (exponent_at < text.size()) {
    std::from_chars(&text[exponent_at + (text[exponent_at + 1] == '+' ? 2 : 1)], text.data() + text.size(),
                    exponent);
  }
  const std::string_view mantissa = std::string_view(text).substr(0, exponent_at);
  const auto digits_from = [&](std::size_t at) {
    const std::string_view rest = mantissa.substr(std::min(at, mantissa.size()));
    return static_cast<int>(
        std::count_if(rest.begin(), rest.end(), [](char c) { return c >= '0' && c <= '9'; }));
  };
  if (digits_from(0) == 0) return;
  decimals_ = std::max(decimals_, digits_from(mantissa.rfind('.')) - std::clamp(exponent, -400, 400));
  significant_ = std::max(significant_, digits_from(mantissa.find_first_of("123456789")));
}

void Precision::see(double value) {
  if (!std::isfinite(value)) return;
  is_single_ = is_single_ && std::abs(value) < 1e38 && static_cast<float>(value) == value;
  see(format_number(value));
}

double Precision::rounding(double value) const {
  const bool has_size = std::isfinite(value) && value != 0;
  const double last_digit =
      has_size ? std::floor(std::log10(std::abs(value))) + 1 - significant_ : -decimals_;
  const double of_digits = 0.5 * std::pow(10.0, std::min(100.0, std::max<double>(last_digit, -decimals_)));
  return has_size && is_single_ && significant_ > 9 ? std::max(of_digits, 6e-8 * std::abs(value)) : of_digits;
}

}  // namespace slamscope::estimates
