#include "core/io/ledger.h"

#include <algorithm>

#include "core/io/arrays/arrays.h"
#include "core/io/files/input_file.h"
#include "core/io/limits.h"
#include "core/io/text/table_use.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

void add_once(std::vector<std::string>& sentences, const std::string& sentence) {
  if (!sentence.empty() && std::ranges::find(sentences, sentence) == sentences.end())
    sentences.push_back(sentence);
}

/// Its own outputs, and what is written for people.
bool is_never_data(const std::filesystem::path& file) {
  const std::string stem = stem_of(file);
  const std::string extension = lower_case(file.extension().string());
  return stem.starts_with("readme") || stem == "license" || stem == "trajectory" || extension == ".md" ||
         extension == ".ini" || extension == ".png" || extension == ".pdf";
}

}  // namespace

Ledger& no_ledger() {
  static Ledger none;
  return none;
}

void Ledger::enter(const Table& table) {
  if (is_recording()) tables_.push_back(table);
}

void Ledger::enter(const std::filesystem::path& file, const Arrays& arrays) {
  if (!is_recording()) return;
  ArrayFile& entry = array_files_.emplace_back(ArrayFile{file, {}, arrays.unreadable});
  for (const auto& variable : arrays.variables) entry.variables.push_back(variable.first);
}

void Ledger::take_variable(const std::string& name) {
  if (is_recording()) taken_variables_.insert(name);
}

void Ledger::used(const std::string& sentence, const std::filesystem::path& file) {
  if (!is_recording()) return;
  add_once(account_.used, sentence);
  if (file.empty()) return;
  accounted_files_.insert(file);
  inputs_.insert(file);
}

void Ledger::ignored(const std::string& sentence, const std::filesystem::path& file) {
  if (!is_recording()) return;
  add_once(account_.ignored, sentence);
  if (!file.empty()) accounted_files_.insert(file);
}

void Ledger::assumed(const std::string& sentence) {
  if (is_recording()) add_once(account_.assumed, sentence);
}

void Ledger::skip_bad_row(const Table& table, std::size_t row, const InputError& error) {
  constexpr std::size_t fewest_rows = 10;  // in a shorter table, nothing shows that the row is the odd one
  constexpr std::size_t one_in = 100;
  if (const auto* const limit = dynamic_cast<const limits::Exceeded*>(&error)) throw limits::Exceeded(*limit);
  if (!is_recording() || table.rows() < fewest_rows) throw InputError(error);
  auto& bad = bad_rows_[table.path()];
  bad.emplace(table.line(row), error.what());
  if (bad.size() > 1 + table.rows() / one_in) throw InputError(bad.begin()->second);
  table.take_row(row);
}

void Ledger::report_bad_rows(Log& log) {
  for (const auto& entry : bad_rows_) {
    const auto& [first, cause] = *entry.second.begin();
    std::vector<std::string> others;
    for (const auto& other : entry.second) {
      if (other.first != first) others.push_back(std::to_string(other.first));
    }
    report_ignored(log, cause + (cause.ends_with('?') ? "" : ".") + " What cannot be read there is left out" +
                            (others.empty() ? "."
                                            : ", as in " + counted(others.size(), "more line") + ": " +
                                                  some_of(others) + "."));
  }
}

void Ledger::account_for(const ArrayFile& file, std::vector<std::string>& left_over) {
  std::vector<std::string> taken;
  std::vector<std::string> others;
  for (const std::string& name : file.variables)
    (taken_variables_.contains(name) ? taken : others).push_back(in_quotes(name));
  if (taken.empty() || !accounted_files_.insert(file.path).second) return;
  inputs_.insert(file.path);
  const std::string name = name_of(file.path);
  account_.used.push_back(name + ": the variables " + some_of(taken) + ".");
  if (!others.empty())
    left_over.push_back(name +
                        " has variables that are not used, as they have no part in this kind of log: " +
                        some_of(others) + ".");
  for (const auto& [variable, reason] : file.unreadable)
    left_over.push_back(std::string(name)
                            .append(": the variable ")
                            .append(in_quotes(variable))
                            .append(" is not used, as ")
                            .append(reason)
                            .append("."));
}

void Ledger::account_for_other_files(const LogFiles& files, std::vector<std::string>& left_over) {
  std::set<std::filesystem::path> folders = {files.folder()};
  for (const auto& file : accounted_files_) {
    if (is_inside(file, files.folder())) folders.insert(file.parent_path());
  }
  std::vector<std::string> data;
  std::vector<std::string> others;
  for (const auto& folder : folders) {
    for (const auto& entry : entries_of(folder)) {
      if (accounted_files_.contains(entry) || folders.contains(entry)) continue;
      std::error_code unknown;
      const bool is_folder = std::filesystem::is_directory(entry, unknown);
      (files.is_folder() && !is_folder && !is_never_data(entry) ? data : others)
          .push_back(entry.lexically_relative(files.folder()).string() + (is_folder ? "/" : ""));
    }
  }
  if (!data.empty())
    left_over.push_back(
        "Files that are not used, as they are not part of this log's layout: " + some_of(data) + ".");
  if (!others.empty())
    account_.ignored.push_back("Beside the log, but not part of it: " + some_of(others) + ".");
}

void Ledger::repaired(const std::string& sentence) {
  if (is_recording()) add_once(repairs_, sentence);
}

void Ledger::close(const LogFiles& files, Log& log) {
  report_bad_rows(log);
  std::vector<std::string> left_over;
  const TableUse use = use_of(tables_);
  account_.used.insert(account_.used.end(), use.used.begin(), use.used.end());
  left_over = use.unused;
  const auto unended = std::ranges::find_if(
      tables_, [](const Table& table) { return table.rows() > 0 && table.ends_mid_line(); });
  if (unended != tables_.end())
    account_.assumed.push_back(unended->name() +
                               " does not end in a line break. Its last number is taken to be whole.");
  accounted_files_.insert(use.files.begin(), use.files.end());
  for (const ArrayFile& file : array_files_) account_for(file, left_over);
  account_for_other_files(files, left_over);

  for (const std::string& notice : log.notices) {
    const auto holds = [&](const auto& list) { return std::ranges::find(list, notice) != list.end(); };
    if (!holds(account_.ignored) && !holds(account_.used)) add_once(account_.assumed, notice);
  }
  account_.ignored.insert(account_.ignored.begin(), left_over.begin(), left_over.end());
  account_.ignored.insert(account_.ignored.end(), use.remarks.begin(), use.remarks.end());
  constexpr std::size_t longest_notice = 160;
  if (left_over.size() == 1 && left_over[0].size() <= longest_notice) {
    log.notices.push_back(left_over[0]);
  } else if (!left_over.empty()) {
    log.notices.emplace_back(
        "Some data in these files is not used. It is listed under Ignored, in the window and by \"slamscope "
        "info\".");
  }
  inputs_.insert(use.files.begin(), use.files.end());
  inputs_.insert(log.files.begin(), log.files.end());
  log.files.assign(inputs_.begin(), inputs_.end());
  log.account = std::move(account_);
  for (const std::string& sentence : repairs_) log.repairs.push_back({"corrupt_readings", sentence});
}

void Ledger::report_ignored(Log& log, const std::string& sentence, const std::filesystem::path& file) {
  log.notices.push_back(sentence);
  ignored(sentence, file);
}

}  // namespace slamscope
