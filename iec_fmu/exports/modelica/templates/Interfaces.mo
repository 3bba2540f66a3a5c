within IecFmu;
package Interfaces "Records and functions that the models share"
  extends Modelica.Icons.InterfacesPackage;

  record State "State of moist air, independent of the medium"
    Real T(unit="K", displayUnit="degC", start=293.15, nominal=300) "Dry bulb temperature";
    Real X_w(unit="kg/kg", start=0.01, nominal=0.01) "Water per kg of moist air";
  end State;

  record Air "Flow, pressure and state of the air at an inlet or an outlet"
    Real m_flow(unit="kg/s") "Mass flow of moist air";
    Real p(unit="Pa", start=101325, nominal=1e5) "Absolute pressure";
    State forward "State in the design direction";
  end Air;

  function squareLaw "Ratio of a pressure drop to its nominal value; linear near zero flow"
    extends Modelica.Icons.Function;
    input Real load "Ratio of the flow to its nominal value";
    output Real y;
  algorithm
    y := load*(if abs(load) < 0.1 then 0.5*(load*load/0.1 + 0.1) else abs(load));
    annotation (smoothOrder=1);
  end squareLaw;
end Interfaces;
