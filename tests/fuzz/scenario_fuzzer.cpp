// Scenario files: whatever is read, and any text at all, must survive being saved.
#include "core/io/scenarios/scenario_text.h"
#include "core/io/text/encoding.h"
#include "tests/fuzz/fuzzing.h"

namespace {

void check_round_trip(const slamscope::Scenario& scenario) noexcept {
  using namespace slamscope;
  const std::string saved = format_scenario(scenario, "/");
  const Scenario again = parse_scenario_text(decode_text(saved, "saved.ini"), "/saved.ini").scenario;
  fuzz::require(again.name == scenario.name && again.description == scenario.description &&
                again.view == scenario.view);
  for (const auto& [name, value] : scenario.parameters) {
    fuzz::require(parameter(name).type == ParameterType::path || again.parameters.at(name) == value);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace slamscope;
  const std::string input(fuzz::as_text(data, size));
  check_round_trip({input, input, {}, {{"map.prior", input}}, {{"layers", input}}});
  fuzz::refused_or_done(
      [&] { check_round_trip(parse_scenario_text(decode_text(input, "in.ini"), "/in.ini").scenario); });
  return 0;
}
