#include "core/checking/report.h"

#include "core/parameters/text.h"

namespace slamscope::checking {

std::string_view name_of(Ruling ruling) {
  constexpr std::array<std::string_view, 4> names = {"correct", "mistaken", "diverges", "cannot_tell"};
  return names[static_cast<std::size_t>(ruling)];
}

std::string_view name_of(StageStatus status) {
  return status == StageStatus::right ? "right" : status == StageStatus::wrong ? "wrong" : "untested";
}

std::string CheckReport::details_of(std::size_t finding) const {
  return finding >= 1 && finding <= stages.size() ? stages[finding - 1].details : "";
}

void CheckReport::conclude() {
  agrees = ruling == Ruling::correct;
  std::vector<std::string> sentences;
  for (std::size_t i = 0; i < findings.size(); ++i) {
    sentences.push_back(findings[i]);
    if (std::string details = details_of(i); !details.empty()) sentences.push_back(std::move(details));
  }
  sentences.insert(sentences.end(), notes.begin(), notes.end());
  explanation = join(sentences, " ");
}

std::string in_brief(const CheckReport& report) {
  if (!report.headline.empty()) return report.headline;
  if (!report.mistakes.empty()) return join(report.mistakes, ", ");
  if (!report.place.empty()) return "an unlisted fault in " + report.place;
  return report.agrees ? join(report.choices, "; ") : report.findings.front();
}

std::string in_a_list(const std::vector<std::string>& items) {
  if (items.size() < 2) return join(items, "");
  return join(std::span(items).first(items.size() - 1), ", ") + " and " + items.back();
}

}  // namespace slamscope::checking
