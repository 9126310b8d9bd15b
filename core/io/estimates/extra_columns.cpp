#include "core/io/estimates/extra_columns.h"

#include <algorithm>
#include <cmath>

#include "core/io/estimates/precision.h"
#include "core/parameters/text.h"

namespace slamscope::estimates {
namespace {

std::string letters_and_digits(const std::string& cell) {
  std::string name = lower_case(cell);
  std::erase_if(name, [](char c) { return std::string_view("_ .,-[]()").find(c) != std::string_view::npos; });
  return name;
}

/// Takes the first of these words off the front, and returns its place in the list; −1 if there is none.
int take_word(std::string_view& name, std::initializer_list<std::string_view> words) {
  for (const std::string_view& word : words) {
    if (!name.starts_with(word)) continue;
    name.remove_prefix(word.size());
    return static_cast<int>(&word - words.begin());
  }
  return -1;
}

int take_axis(std::string_view& name, bool counts_from_0) {
  if (const int axis = take_word(name, {"x", "y", "theta", "th", "t", "θ"}); axis >= 0)
    return std::min(axis, 2);
  return counts_from_0 ? take_word(name, {"0", "1", "2"}) : take_word(name, {"1", "2", "3"});
}

/// The id and the axis of names such as "l3_x" or "landmark_y_3".
std::optional<std::pair<int, int>> landmark_column(std::string_view name) {
  if (take_word(name, {"landmark", "lm", "l", "m"}) < 0) return std::nullopt;
  int axis = take_word(name, {"x", "y"});
  const std::size_t digits = std::min(name.find_first_not_of("0123456789"), name.size());
  if (digits == 0 || digits > 9) return std::nullopt;
  const int id = std::stoi(std::string(name.substr(0, digits)));
  name.remove_prefix(digits);
  if (axis < 0) axis = take_word(name, {"x", "y"});
  return axis >= 0 && name.empty() ? std::optional(std::pair(id, axis)) : std::nullopt;
}

}  // namespace

ExtraColumns::ExtraColumns(const Header& header) : header_(header) {
  const bool counts_from_0 =
      std::any_of(header.cells.begin(), header.cells.end(),
                  [](const std::string& cell) { return letters_and_digits(cell).ends_with("00"); });
  for (std::size_t column = 0; column < header.cells.size(); ++column) {
    const std::string whole = letters_and_digits(header.cells[column]);
    if (const auto landmark = landmark_column(whole)) landmarks_[landmark->first][landmark->second] = column;
    std::string_view name = whole;
    const int prefix = take_word(name, {"sigma", "std", "var", "cov", "p"});
    const int first = prefix < 0 ? -1 : take_axis(name, counts_from_0);
    const bool has_one_axis = name.empty() && prefix <= 2;
    const int second = has_one_axis ? first : take_axis(name, counts_from_0);
    if (first >= 0 && second >= 0 && name.empty())
      covariance_.push_back({column, first, second, has_one_axis && prefix < 2});
  }
  std::erase_if(landmarks_, [](const auto& landmark) { return !landmark.second[0] || !landmark.second[1]; });
  for (int axis = 0; axis < 3; ++axis) {
    const auto is_variance = [&](const Entry& entry) {
      return entry.row_of_p == axis && entry.column_of_p == axis;
    };
    if (std::none_of(covariance_.begin(), covariance_.end(), is_variance)) covariance_.clear();
  }
}

bool ExtraColumns::uses(std::size_t column) const {
  return std::any_of(covariance_.begin(), covariance_.end(),
                     [&](const Entry& entry) { return entry.column == column; }) ||
         std::any_of(landmarks_.begin(), landmarks_.end(), [&](const auto& landmark) {
           return landmark.second[0] == column || landmark.second[1] == column;
         });
}

void ExtraColumns::read(const Table& table, std::span<const std::size_t> rows,
                        EstimateTable& estimate) const {
  if (covariance_.empty() && landmarks_.empty()) return;
  const auto cell = [&](std::size_t row, std::size_t column) {
    return table.number(row, column, header_.cells[column]);
  };
  estimate.extras.resize(rows.size());
  for (const Entry& entry : covariance_) {
    Precision precision;
    for (const std::size_t row : rows) precision.see(cell(row, entry.column));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      EstimateExtras& extras = estimate.extras[i];
      if (!extras.covariance) extras.covariance = Matrix3::Constant(std::nan(""));
      const double value = cell(rows[i], entry.column);
      const double rounding = precision.rounding(value);
      for (const auto& [a, b] :
           {std::pair(entry.row_of_p, entry.column_of_p), {entry.column_of_p, entry.row_of_p}}) {
        (*extras.covariance)(a, b) = entry.is_sigma ? value * value : value;
        extras.covariance_rounding(a, b) =
            entry.is_sigma ? rounding * (2 * std::abs(value) + rounding) : rounding;
      }
    }
  }
  Precision precision;
  for (const auto& [id, columns] : landmarks_) {
    estimate.landmark_ids.push_back(id);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const Point position(cell(rows[i], *columns[0]), cell(rows[i], *columns[1]));
      for (const double value : position) precision.see(value);
      // A state that holds every landmark from the start has zeros for those not seen yet.
      estimate.extras[i].landmarks.push_back(position.isZero(0) ? Point::Constant(std::nan("")) : position);
    }
  }
  for (EstimateExtras& extras : estimate.extras) {
    for (const Point& position : extras.landmarks) {
      if (position.allFinite())
        extras.landmark_rounding =
            std::max(extras.landmark_rounding, precision.rounding(position.cwiseAbs().maxCoeff()));
    }
  }
}

}  // namespace slamscope::estimates
