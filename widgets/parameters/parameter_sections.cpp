#include "widgets/parameters/parameter_sections.h"

#include <QLabel>
#include <QLineEdit>
#include <QScrollArea>
#include <QToolButton>
#include <QVBoxLayout>
#include <algorithm>
#include <set>
#include <utility>

#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "widgets/common/qt_text.h"
#include "widgets/parameters/parameter_display.h"
#include "widgets/parameters/parameter_row.h"
#include "widgets/theme/icons.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

/// What a run is usually about. The rest of a section is a click away, and a section with none starts folded.
bool is_everyday(const ParameterSpec& spec) {
  static const std::set<std::string_view> names = {
      key::filter::task,        key::filter::kind,      key::filter::mistake, key::filter::iterations,
      key::filter::ukf_alpha,   key::motion::k_right,   key::motion::k_left,  key::motion::track,
      key::sensor::kind,        key::sensor::max_range, key::sensor::fov,     key::gps::enabled,
      key::gps::sigma,          key::compass::enabled,  key::compass::sigma,  key::association::method,
      key::association::robust, key::sim::seed,         key::sim::link,       key::sim::steps,
      key::sim::world,          key::sim::driver,       key::gyro::enabled};
  const bool is_noise = spec.is_fitted_noise() || spec.role == Role::true_noise;
  return spec.group.empty() && (is_noise || names.contains(plain_row(spec).name));
}

/// The same, and the rows that only a log with several sources has a use for.
bool is_everyday(const ParameterSpec& spec, const LogTraits& traits) {
  if (plain_row(spec).name == key::sensor::enabled) return traits.streams.size() > 1;
  return spec.name == key::filter::learn ? traits.has_gyro : is_everyday(spec);
}

bool has_everyday_rows(const std::string& heading) {
  if (heading.starts_with("Sensor: ")) return true;
  return std::ranges::any_of(parameter_table(), [&](const ParameterSpec& spec) {
    return heading_of(spec) == heading && is_everyday(spec);
  });
}

}  // namespace

ParameterSections::ParameterSections(QWidget* parent)
    : ParameterEditor(parent),
      search_(new QLineEdit),
      no_match_(new QLabel("No parameter of that name applies here.")) {
  search_->setObjectName("parameter_search");
  search_->setPlaceholderText("Find a parameter");
  search_->setClearButtonEnabled(true);
  connect(search_, &QLineEdit::textChanged, this, &ParameterSections::refresh);

  auto* content = new QWidget;
  auto* column = new QVBoxLayout(content);
  column->setContentsMargins(0, 0, 0, 6);
  column->setSpacing(2);
  column_ = column;
  for (const ParameterSpec& spec : parameter_table()) section_for(spec);
  no_match_->setWordWrap(true);
  no_match_->setMargin(6);
  no_match_->setForegroundRole(QPalette::PlaceholderText);
  no_match_->hide();
  column->addWidget(no_match_);
  column->addStretch();

  auto* scroll = new QScrollArea;
  scroll->setWidget(content);
  scroll->setWidgetResizable(true);
  scroll->setFrameShape(QFrame::NoFrame);
  scroll->setFocusPolicy(Qt::NoFocus);
  scroll->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(6, 6, 2, 0);
  layout->setSpacing(4);
  layout->addWidget(search_);
  layout->addWidget(scroll);
}

bool ParameterSections::RowOrder::operator()(const ParameterSpec* a, const ParameterSpec* b) const {
  return std::pair(std::string_view(a->stream), &plain_row(*a)) <
         std::pair(std::string_view(b->stream), &plain_row(*b));
}

ParameterSections::Section& ParameterSections::section_for(const ParameterSpec& spec) {
  const std::string name = heading_of(spec);
  if (const auto found = sections_.find(name); found != sections_.end()) return found->second;
  const Section section{new QToolButton, new QWidget, new QToolButton};
  QToolButton* header = section.header;
  header->setText(section_title(name));
  header->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  header->setAutoRaise(true);
  header->setFocusPolicy(Qt::TabFocus);
  header->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  header->setProperty("folded", !has_everyday_rows(name));
  follow_theme(header, [header] { header->setFont(theme().font(1, true)); });
  connect(header, &QToolButton::clicked, this, [this, header] {
    header->setProperty("folded", !header->property("folded").toBool());
    refresh();
  });
  auto* rows = new QVBoxLayout(section.body);
  rows->setContentsMargins(6, 0, 4, 4);
  rows->setSpacing(3);
  rows->addWidget(section.more);
  section.more->setObjectName("more_" + to_qt(name));
  section.more->setAutoRaise(true);
  section.more->setFocusPolicy(Qt::TabFocus);
  section.more->setForegroundRole(QPalette::Link);
  section.more->setProperty("all", !has_everyday_rows(name));
  section.more->setProperty("offered", has_everyday_rows(name));
  connect(section.more, &QToolButton::clicked, this, [this, more = section.more] {
    more->setProperty("all", !more->property("all").toBool());
    refresh();
  });
  // A further stream follows the first one's sensor, or the simulator.
  const ParameterSpec& next = parameter(name.starts_with("Sensor: ") ? std::string_view(key::gps::enabled)
                                                                     : std::string_view(key::start::find));
  int place =
      spec.stream.empty() ? column_->count() : column_->indexOf(sections_.at(heading_of(next)).header);
  for (QWidget* part : {static_cast<QWidget*>(header), section.body}) {
    part->hide();
    column_->insertWidget(place++, part);
  }
  return sections_[name] = section;
}

ParameterRow& ParameterSections::row_for(const ParameterSpec& spec) {
  if (const auto found = rows_.find(&spec); found != rows_.end()) return *found->second;
  auto* row = make_row(spec);
  const auto earlier = std::count_if(rows_.begin(), rows_.lower_bound(&spec), [&](const auto& entry) {
    return heading_of(*entry.first) == heading_of(spec);
  });
  static_cast<QVBoxLayout*>(section_for(spec).body->layout())->insertWidget(static_cast<int>(earlier), row);
  rows_[&spec] = row;
  return *row;
}

bool ParameterSections::is_listed(const ParameterSpec& spec) const {
  // Overrides and breakpoints have panels of their own.
  if (!has_values_ || spec.role == Role::debug || !parameters_.applies(spec, traits_)) return false;
  const QString wanted = search_->text().trimmed();
  return wanted.isEmpty() || to_qt(spec.name + " " + spec.label).contains(wanted, Qt::CaseInsensitive);
}

void ParameterSections::show_parameters(const Parameters& parameters, const LogTraits& traits,
                                        const Assignments& changes) {
  parameters_ = parameters;
  traits_ = traits;
  changes_ = changes;
  has_values_ = true;
  refresh();
}

void ParameterSections::refresh() {
  const std::size_t made = rows_.size();
  std::set<std::string> used;
  std::set<std::string> shared;  // headings with a row that is not one stream's
  std::map<std::string, int> rare;
  for (const auto& [spec, row] : rows_) {
    if (!spec->stream.empty() && std::ranges::count(traits_.streams, spec->stream, &StreamTraits::name) == 0)
      row->hide();
  }
  for (const ParameterSpec* entry : parameters_for(traits_)) {
    const ParameterSpec& spec = *entry;
    if (!spec.per_stream || !spec.stream.empty()) shared.insert(heading_of(spec));
    const bool listed = is_listed(spec);
    if (!listed && !rows_.contains(&spec)) continue;
    ParameterRow& row = row_for(spec);
    const bool is_rare =
        listed && !is_everyday(spec, traits_) && !changes_.contains(spec.name) && search_->text().isEmpty();
    rare[heading_of(spec)] += is_rare ? 1 : 0;
    row.setVisible(listed && (!is_rare || sections_[heading_of(spec)].more->property("all").toBool() ||
                              row.isAncestorOf(focusWidget())));
    if (!listed) continue;
    row.show_value(parameters_, traits_, changes_.contains(spec.name));
    used.insert(heading_of(spec));
  }
  for (const auto& [name, section] : sections_) {
    const bool open =
        used.contains(name) && (!section.header->property("folded").toBool() || !search_->text().isEmpty());
    if (section.header->icon().isNull() || open == section.body->isHidden()) {
      section.header->setIcon(icon(open ? Icon::unfolded : Icon::folded));
    }
    const bool is_the_first_streams = traits_.streams.size() > 1 && !shared.contains(name);
    section.header->setText(section_title(name) +
                            (is_the_first_streams ? ": " + to_qt(traits_.streams.front().name) : ""));
    section.header->setVisible(used.contains(name));
    section.body->setVisible(open);
    section.more->setVisible(rare[name] > 0 && section.more->property("offered").toBool());
    section.more->setText(section.more->property("all").toBool() ? "Fewer"
                                                                 : QString("%1 more…").arg(rare[name]));
  }
  no_match_->setVisible(has_values_ && used.empty());
  if (rows_.size() != made) chain_tab_order();
}

void ParameterSections::chain_tab_order() {
  QWidget* previous = search_;
  const auto follow = [&](QWidget* next) { setTabOrder(std::exchange(previous, next), next); };
  std::string section;
  for (const auto& [spec, row] : rows_) {
    if (section != heading_of(*spec)) {
      if (!section.empty()) follow(sections_[section].more);
      follow(sections_[section = heading_of(*spec)].header);
    }
    for (QWidget* control : row->findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
      if (control->focusPolicy() != Qt::NoFocus) follow(control);
    }
  }
}

void ParameterSections::focus_search() {
  search_->setFocus();
  search_->selectAll();
}

}  // namespace slamscope
