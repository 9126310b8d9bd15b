#include "core/math/chi_square.h"

#include <limits>

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/students_t.hpp>

namespace slamscope {

double chi_square_quantile(double probability, double degrees_of_freedom) {
  if (probability >= 1) return std::numeric_limits<double>::infinity();
  if (probability <= 0 || degrees_of_freedom <= 0) return 0;
  return boost::math::quantile(boost::math::chi_squared(degrees_of_freedom), probability);
}

Interval chi_square_band(double degrees_of_freedom, double samples, double probability) {
  const double total = degrees_of_freedom * samples;
  const double tail = (1 - probability) / 2;
  return {chi_square_quantile(tail, total) / samples, chi_square_quantile(1 - tail, total) / samples};
}

double student_factor(int samples) {
  if (samples < 2) return std::numeric_limits<double>::quiet_NaN();
  return boost::math::quantile(boost::math::students_t(samples - 1), 0.975);
}

}  // namespace slamscope
