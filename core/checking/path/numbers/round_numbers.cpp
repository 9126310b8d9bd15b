#include "core/checking/path/numbers/round_numbers.h"

#include <algorithm>
#include <charconv>

#include "core/checking/path/settings.h"
#include "core/math/angle.h"

namespace slamscope::checking {
namespace {

/// Not by format_number, which keeps all the digits of a whole number.
double to_digits(double value, int digits) {
  std::array<char, 32> text{};
  const char* end = std::to_chars(text.begin(), text.end(), value, std::chars_format::general, digits).ptr;
  std::from_chars(text.data(), end, value);
  return value;
}

std::vector<double> rounded_forms(double sigma, int digits, bool is_angle) {
  std::vector<double> forms = {to_digits(sigma, digits), std::sqrt(to_digits(sigma * sigma, digits))};
  if (is_angle) forms.push_back(radians(to_digits(degrees(sigma), digits)));
  return forms;
}

bool is_angle_number(int id, const PathProblem& problem) {
  return setting_of(id, problem).unit.starts_with("rad");
}
bool is_within(double value, double of, double share) { return std::abs(value - of) <= share * std::abs(of); }

}  // namespace

int digits_of_sigma(double sigma, bool is_angle) {
  for (int digits = 1; digits < 3; ++digits) {
    for (const double form : rounded_forms(sigma, digits, is_angle)) {
      if (is_within(form, sigma, digits == 1 ? 2e-3 : 2e-4)) return digits;
    }
  }
  return 3;
}

bool is_power_of_ten(double value) { return std::abs(std::remainder(std::log10(value), 1)) < 0.03; }

double roundest_scale(const FilterHypothesis& hypothesis, const std::vector<int>& used,
                      const PathProblem& problem) {
  const Numbers& given = problem.given.number;
  std::vector<int> sigmas = used;
  std::erase_if(sigmas, [&](int id) {
    return !Number::is_sigma(id) || !(hypothesis.number[id] > (id < Number::control ? 0.004 : 0));
  });
  const auto anchor = std::find_if(sigmas.begin(), sigmas.end(), Number::is_sensor);
  if (anchor == sigmas.end()) return 1;
  std::vector<double> factors;
  for (const int id : sigmas) {
    if (given[id] > 0) factors.push_back(given[id] / hypothesis.number[id]);
  }
  for (int power = -7; power <= 0; ++power) {
    for (int digits = 10; digits < 100; digits += digits < 30 ? 1 : 5) {
      const double typed = digits * std::pow(10.0, power);
      factors.insert(factors.end(),
                     {typed / hypothesis.number[*anchor], std::sqrt(typed) / hypothesis.number[*anchor]});
    }
  }
  double best = 1;
  double most = -1e9;
  for (const double factor : factors) {
    double merit = 0;
    for (const int id : sigmas) {
      const double sigma = factor * hypothesis.number[id];
      const double weight = id < Number::control ? 0.5 : 1;
      if (id == Number::vague) {
        merit += is_power_of_ten(sigma * sigma) ? 4.5 : 0;
        continue;
      }
      merit += weight * (is_within(sigma, given[id], 2e-3)
                             ? 2.5
                             : 3 - digits_of_sigma(sigma, is_angle_number(id, problem)));
      if (id >= Number::control && given[id] > 0) merit -= 0.15 * std::abs(std::log(sigma / given[id]));
    }
    if (merit > most) best = factor;
    most = std::max(most, merit);
  }
  return best;
}

std::vector<double> round_candidates(double value, int id, double expected, const PathProblem& problem) {
  std::vector<double> candidates;
  const auto offer = [&](double candidate) {
    if (std::find(candidates.begin(), candidates.end(), candidate) == candidates.end())
      candidates.push_back(candidate);
  };
  if (id < Number::control || is_within(value, expected, 0.02)) offer(expected);
  if (id < Number::control || (Number::is_motion(id) && value < 0.02 * expected)) offer(0);
  if (!Number::is_sigma(id)) {
    offer(std::round(value * 100) / 100);
    return candidates;
  }
  if (id == Number::vague) offer(std::sqrt(std::pow(10.0, std::round(2 * std::log10(value)))));
  for (int digits = 1; digits < 3; ++digits) {
    std::vector<double> forms = rounded_forms(value, digits, is_angle_number(id, problem));
    const double nearest = *std::min_element(forms.begin(), forms.end(), [&](double a, double b) {
      return std::abs(a - value) < std::abs(b - value);
    });
    if (is_within(nearest, value, digits == 1 ? 0.01 : 0.001)) offer(nearest);
  }
  return candidates;
}

}  // namespace slamscope::checking
