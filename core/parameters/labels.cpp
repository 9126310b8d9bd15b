#include "core/parameters/labels.h"

#include "core/parameters/parameter_spec.h"
#include "core/parameters/text.h"

namespace slamscope {

std::string label_in_a_sentence(std::string_view name) {
  const ParameterSpec& spec = parameter(name);
  const std::string& label = spec.label;
  const bool is_acronym = label.size() > 1 && label[1] >= 'A' && label[1] <= 'Z';
  return (is_acronym ? label : lower_case(label.substr(0, 1)) + label.substr(1)) +
         (spec.stream.empty() ? "" : " of " + spec.stream);
}

std::string labels_and_names(std::span<const std::string> names) {
  std::string labels;
  for (std::size_t i = 0; i < names.size(); ++i)
    labels.append(i == 0 ? "" : i + 1 < names.size() ? ", " : " and ").append(label_in_a_sentence(names[i]));
  return labels + " (" + join(names, ", ") + ")";
}

}  // namespace slamscope
