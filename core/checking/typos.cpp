#include "core/checking/typos.h"

#include <array>
#include <vector>

#include "core/math/pose.h"

namespace slamscope::checking {
namespace {

enum class Typo { sign, swapped, swapped_and_sign, zero, without_dt, without_turn, power, no_offset };

struct Mistyped {
  Typo typo;
  unsigned entries;  ///< a bit for each, row by row
  const char* name;
};

constexpr unsigned every_entry = 0b11111'11111U;  // of H

const std::vector<Mistyped>& motion_typos() {
  static const std::vector<Mistyped> typos = [] {
    std::vector<Mistyped> list;
    for (const Typo typo : {Typo::sign, Typo::swapped, Typo::swapped_and_sign, Typo::zero, Typo::without_dt,
                            Typo::without_turn}) {
      list.push_back({typo, 1, "∂x/∂θ"});
      list.push_back({typo, 2, "∂y/∂θ"});
      list.push_back({typo, 3, "each of ∂x/∂θ and ∂y/∂θ"});
    }
    return list;
  }();
  return typos;
}

const std::vector<Mistyped>& measurement_typos() {
  static const std::vector<Mistyped> typos = [] {
    constexpr unsigned bearing = 5;  // its row's first bit
    const std::initializer_list<std::pair<unsigned, const char*>> parts = {
        {0b00001U, "∂range/∂x"},
        {0b00010U, "∂range/∂y"},
        {0b00001U << bearing, "∂bearing/∂x"},
        {0b00010U << bearing, "∂bearing/∂y"},
        {0b00011U, "∂range/∂(x, y)"},
        {0b00011U << bearing, "∂bearing/∂(x, y)"},
        {0b00011'00011U, "the block of x and y"},
        {0b01000U, "∂range/∂(landmark x)"},
        {0b10000U, "∂range/∂(landmark y)"},
        {0b01000U << bearing, "∂bearing/∂(landmark x)"},
        {0b10000U << bearing, "∂bearing/∂(landmark y)"},
        {0b11000U, "∂range/∂landmark"},
        {0b11000U << bearing, "∂bearing/∂landmark"},
        {0b11011U, "the range's row"},
        {0b11011U << bearing, "the bearing's row"}};
    std::vector<Mistyped> list;
    for (const Typo typo : {Typo::sign, Typo::swapped, Typo::power}) {
      for (const auto& [entries, name] : parts) list.push_back({typo, entries, name});
    }
    list.insert(list.end(), {{Typo::sign, 0b11000'11000U, "the landmark's block"},
                             {Typo::zero, 0b11000'11000U, "the landmark's block"},
                             {Typo::sign, every_entry, "every entry"},
                             {Typo::sign, 0b00100U, "∂range/∂θ"},
                             {Typo::zero, 0b00100U, "∂range/∂θ"},
                             {Typo::zero, 0b00100U << bearing, "∂bearing/∂θ"},
                             {Typo::no_offset, 0b00100U << bearing, "∂bearing/∂θ"},
                             {Typo::no_offset, 0b00100'00100U, "the column of θ"}});
    return list;
  }();
  return typos;
}

std::string typo_sentence(const char* matrix, const Mistyped& slip, const std::string& swapped) {
  const std::array<std::string, 8> words = {"has the wrong sign",
                                            swapped,
                                            swapped + ", and the wrong sign",
                                            "is 0",
                                            "lacks the factor dt",
                                            "uses the old heading, without the turn that the step includes",
                                            "is divided by the wrong power of the range",
                                            "leaves out the sensor's offset"};
  return std::string("In the ") + matrix + ", " + slip.name + " " +
         words[static_cast<std::size_t>(slip.typo)] + ".";
}

}  // namespace

int motion_typo_count() { return static_cast<int>(motion_typos().size()); }
int measurement_typo_count() { return static_cast<int>(measurement_typos().size()); }

std::string describe_motion_typo(int form) {
  const Mistyped& slip = motion_typos()[form - 1];
  return typo_sentence("motion Jacobian", slip,
                       slip.entries == 1   ? "has cos for sin"
                       : slip.entries == 2 ? "has sin for cos"
                                           : "has sin and cos swapped");
}

std::string describe_measurement_typo(int form) {
  const Mistyped& slip = measurement_typos()[form - 1];
  return typo_sentence("measurement Jacobian", slip, "has Δx and Δy swapped") +
         (slip.entries == every_entry ? " Or the innovation is ẑ − z, which gives the same path." : "");
}

Point mistyped_motion_column(int form, const Point& step, const Point& straight, double dt) {
  const Mistyped& slip = motion_typos()[form - 1];
  const Point right = perpendicular(step);
  Point wrong = Point::Zero();
  if (slip.typo == Typo::sign) wrong = -right;
  if (slip.typo == Typo::swapped) wrong = {-step.x(), step.y()};
  if (slip.typo == Typo::swapped_and_sign) wrong = {step.x(), -step.y()};
  if (slip.typo == Typo::without_dt) wrong = dt > 0 ? Point(right / dt) : right;
  if (slip.typo == Typo::without_turn) wrong = perpendicular(straight);
  return {(slip.entries & 1U) != 0 ? wrong.x() : right.x(), (slip.entries & 2U) != 0 ? wrong.y() : right.y()};
}

void mistype(SightingJacobian& H, int form, double range) {
  const Mistyped& slip = measurement_typos()[form - 1];
  const SightingJacobian right = H;
  constexpr std::array<int, 5> twin = {1, 0, 2, 4, 3};  // the column of the other axis
  for (int row = 0; row < 2; ++row) {
    for (int column = 0; column < 5; ++column) {
      if ((slip.entries >> static_cast<unsigned>(5 * row + column) & 1U) == 0) continue;
      double& entry = H(row, column);
      if (slip.typo == Typo::sign) entry = -entry;
      if (slip.typo == Typo::zero) entry = 0;
      if (slip.typo == Typo::swapped) entry = (row == 0 ? 1 : -1) * right(row, twin[column]);
      if (slip.typo == Typo::power) entry *= row == 0 ? 1 / range : range;
      if (slip.typo == Typo::no_offset) entry = -row;
    }
  }
}

}  // namespace slamscope::checking
