#include "quantlib_options.hpp"

#include <ql/exercise.hpp>
#include <ql/pricingengines/barrier/mcbarrierengine.hpp>
#include <ql/pricingengines/basket/mceuropeanbasketengine.hpp>
#include <ql/pricingengines/vanilla/mceuropeanengine.hpp>
#include <ql/pricingengines/vanilla/mceuropeanhestonengine.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

namespace zerovar::benchmarks {
namespace {

namespace ql = QuantLib;
using ql::ext::make_shared;

ql::Date today() { return {1, ql::January, 2021}; }

ql::Handle<ql::Quote> spot() { return ql::Handle<ql::Quote>{make_shared<ql::SimpleQuote>(100)}; }

ql::Handle<ql::YieldTermStructure> flat(double rate) {
  return ql::Handle<ql::YieldTermStructure>{
      make_shared<ql::FlatForward>(today(), rate, ql::Actual365Fixed{})};
}

auto black_scholes(double rate, double volatility) {
  const ql::Handle<ql::BlackVolTermStructure> surface{make_shared<ql::BlackConstantVol>(
      today(), ql::NullCalendar{}, volatility, ql::Actual365Fixed{})};
  return make_shared<ql::BlackScholesMertonProcess>(spot(), flat(0), flat(rate), surface);
}

auto four_assets() {
  const std::vector<ql::ext::shared_ptr<ql::StochasticProcess1D>> assets(4, black_scholes(0, 0.4));
  ql::Matrix correlation{4, 4, 0.5};
  for (std::size_t i = 0; i < 4; ++i) correlation[i][i] = 1;
  return ql::ext::make_shared<ql::StochasticProcessArray>(assets, correlation);
}

}  // namespace

Price price_with_quantlib(Contract contract, std::size_t steps, std::size_t samples) {
  ql::Settings::instance().evaluationDate() = today();
  const auto call = make_shared<ql::PlainVanillaPayoff>(ql::Option::Call, 100);
  const auto in_years = [](int years) {
    return make_shared<ql::EuropeanExercise>(today() + ql::Date::serial_type{365} * years);
  };
  const auto price = [&](auto option, auto engine) {
    option.setPricingEngine(engine.withSteps(steps).withSamples(samples).withSeed(1));
    return Price{option.NPV(), option.errorEstimate()};
  };
  switch (contract) {
    case Contract::european:
      return price(ql::VanillaOption{call, in_years(1)},
                   ql::MakeMCEuropeanEngine<ql::PseudoRandom>{black_scholes(0.05, 0.3)});
    case Contract::barrier:
      return price(ql::BarrierOption{ql::Barrier::DownOut, 90, 0, call, in_years(1)},
                   ql::MakeMCBarrierEngine<ql::PseudoRandom>{black_scholes(0.05, 0.3)});
    case Contract::heston:
      return price(ql::VanillaOption{call, in_years(1)},
                   ql::MakeMCEuropeanHestonEngine<ql::PseudoRandom>{make_shared<ql::HestonProcess>(
                       flat(0.01), flat(0.02), spot(), 0.04, 4, 0.25, 1, -0.5)});
    case Contract::basket:
      break;
  }
  return price(ql::BasketOption{make_shared<ql::AverageBasketPayoff>(call, 4), in_years(5)},
               ql::MakeMCEuropeanBasketEngine<ql::PseudoRandom>{four_assets()});
}

}  // namespace zerovar::benchmarks
