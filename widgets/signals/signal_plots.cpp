#include "widgets/signals/signal_plots.h"

#include <algorithm>

#include "widgets/common/qt_text.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

using SignalsByName = std::map<std::string, std::shared_ptr<const Signal>>;

SignalsByName signals_by_name(const Run& run, const std::vector<std::string>& names,
                              const Progress& progress) {
  SignalsByName found;
  for (Signal& signal : read_signals(run, names, progress)) {
    const std::string name = signal.info.name;
    found[name] = std::make_shared<const Signal>(std::move(signal));
  }
  return found;
}

QString name_and_unit(const SignalInfo& info) {
  return to_qt(info.name + (info.meaning.empty() ? ": not in this run"
                            : info.unit.empty()  ? ""
                                                 : " [" + info.unit + "]"));
}

std::size_t place_of(const PlotSpec& spec, const SignalInfo& info) {
  return std::ranges::find(spec.names, info.name) - spec.names.begin();
}

/// A line would join the readings of different landmarks, or bridge the time that one was out of sight.
bool is_per_sighting(const std::string& name) {
  return name == "nis" || name.starts_with("innovation.") || name.starts_with("sighting.") ||
         name.starts_with("landmark.");
}

}  // namespace

std::shared_ptr<const SignalData> read_signal_data(const std::vector<PlotSpec>& plots, const Run& run,
                                                   const Run* pinned, const Progress& progress) {
  const std::vector<std::string> names = signals_in(plots);
  const SignalsByName live = signals_by_name(run, names, progress);
  const SignalsByName old =
      pinned != nullptr && pinned != &run ? signals_by_name(*pinned, names, progress) : SignalsByName();
  auto data = std::make_shared<SignalData>();
  for (const PlotSpec& spec : plots) {
    SignalData::Plot& plot = data->plots.emplace_back(
        SignalData::Plot{spec, spec.against.empty() ? SignalInfo() : live.at(spec.against)->info});
    for (const SignalsByName* of : {&live, &old}) {
      for (std::size_t i = 0; i < spec.names.size() && !of->empty(); ++i) {
        const auto& signal = of->at(spec.names[i]);
        const auto is_as_live = [&](const std::string& name) {
          return name.empty() || old.at(name)->values == live.at(name)->values;
        };
        if (of == &old && is_as_live(spec.names[i]) && is_as_live(spec.against)) continue;
        SignalData::Curve& curve = plot.curves.emplace_back(SignalData::Curve{signal, {}, of == &old});
        if (spec.against.empty()) continue;
        // Two signals of the same sightings pair up one to one, though many of them share a time.
        const Signal& across = *of->at(spec.against);
        if (across.times == signal->times) curve.against = across.values;
        while (curve.against.size() < signal->times.size())
          curve.against.push_back(across.at(signal->times[curve.against.size()]));
      }
    }
  }
  return data;
}

PlotContent signal_plots(const std::shared_ptr<const SignalData>& data, const QString& pinned_name) {
  const Theme& t = theme();
  const std::array colours{t.estimate, t.truth, t.landmark, t.gps, t.matched};
  PlotContent content{{}, {data}};
  for (int index = 0; index < std::ssize(data->plots); ++index) {
    const SignalData::Plot& plot = data->plots[index];
    const PlotPanel::Form form = plot.spec.is_histogram      ? PlotPanel::Form::histogram
                                 : plot.spec.against.empty() ? PlotPanel::Form::over_time
                                                             : PlotPanel::Form::scatter;
    std::map<std::string, std::size_t> panel_of_unit;
    for (std::size_t i = 0; i < plot.curves.size(); ++i) {
      const SignalData::Curve& curve = plot.curves[i];
      const SignalInfo& info = curve.signal->info;
      const auto [place, is_new] = panel_of_unit.try_emplace(info.unit, content.panels.size());
      if (is_new) {
        content.panels.push_back({.title = "",
                                  .form = form,
                                  .about_zero = false,
                                  .across = plot.spec.against.empty() ? "" : name_and_unit(plot.across),
                                  .expected = info.expected,
                                  .plot = index});
      }
      content.panels[place->second].traces.push_back(
          {.times = curve.signal->times,
           .values = curve.signal->values,
           .colour = !curve.is_pinned ? colours[i % colours.size()]
                     : plot.spec.names.size() == 1
                         ? t.pinned
                         : blend(t.pinned, colours[place_of(plot.spec, info) % colours.size()], 0.4),
           .name = !curve.is_pinned              ? name_and_unit(info)
                   : plot.spec.names.size() == 1 ? pinned_name
                                                 : to_qt(info.name) + " (pinned)",
           .width = 1.2,
           .dotted = is_per_sighting(info.name),
           .against = curve.against});
    }
  }
  return content;
}

PlotContent innovation_plots(const Run& run, const Run* pinned, const QString& pinned_name) {
  static constexpr std::array<double, 2> three{3, 3};

  std::vector<PlotSpec> plots;
  for (const SignalInfo& info : list_signals(run)) {
    if (info.expected.kind == Distribution::Kind::standard_normal) plots.push_back({{info.name}});
  }
  if (plots.empty()) return {};
  PlotContent content = signal_plots(read_signal_data(plots, run, pinned, {}), pinned_name);
  const auto ends = std::make_shared<std::array<double, 2>>(
      std::array{run.log().frames.front().time, run.log().frames.back().time});
  content.data.push_back(ends);
  for (std::size_t i = 0; i < plots.size(); ++i) {
    PlotPanel& panel = content.panels[i];
    panel.title = to_qt(plots[i].names[0])
                      .remove("innovation.")
                      .remove("sensor.")
                      .replace('.', ' ')
                      .replace("gps_", "GPS ") +
                  " [σ]";
    panel.about_zero = true;
    panel.traces[0].name.clear();
    panel.traces[0].colour = theme().truth;
    panel.traces.push_back({*ends, three, theme().estimate, "±3σ", true});
  }
  return content;
}

}  // namespace slamscope
