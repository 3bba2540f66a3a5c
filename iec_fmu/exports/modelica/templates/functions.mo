%% macro listed(stem, count)
{% for i in range(count) %}, «stem»«i + 1»{% endfor %}
{%- endmacro %}
%% macro inputs(stems, count)
    input Memory memory;
    input Integer which;
%% for stem in stems
%% for i in range(count)
    input Real «stem»«i + 1»;
%% endfor
%% endfor
{%- endmacro %}
within IecFmu.Internal;
package «name» "Generated equations. Export the model again; do not edit them"
  class Memory "Memory in C for the parameters and the last evaluation"
    extends ExternalObject;
    function constructor
      input Real values[:];
      output Memory memory;
    external "C" memory = «prefix»_new(values)
      annotation (Include=«code["new"]|verbatim»);
    end constructor;
    function destructor
      input Memory memory;
    external "C" «prefix»_free(memory)
      annotation (Include=«code["free"]|verbatim»);
    end destructor;
  end Memory;

  function pack "Parameters of mixed units as one array"
%% for _ in parameters
    input Real p«loop.index»;
%% endfor
    output Real values[«parameters|length + 1»];
  algorithm
    values := { {%- for _ in parameters %}p«loop.index», {% endfor %}0.0};
  end pack;
%% for f in externals
%% set n = f.nominals|length

  pure function «f.name» «f.description|quoted»
«inputs(["x"], n)»    output Real y;
  external "C" y = «prefix»_«f.name»(memory, which«listed("x", n)»)
    annotation (Include=«code[f.name]|verbatim»);
%% if n
    annotation (derivative=«f.name»_der);
%% endif
  end «f.name»;
%% if n

  pure function «f.name»_der "Exact first derivative"
«inputs(["x", "dx"], n)»    output Real dy;
  external "C" dy = «prefix»_«f.name»_der(memory, which«listed("x", n)»«listed("dx", n)»)
    annotation (Include=«code[f.name ~ "_der"]|verbatim»);
    annotation (derivative=«f.name»_der2);
  end «f.name»_der;

  function «f.name»_der2 "Second derivative, by a central difference"
«inputs(["x", "dx", "rate_x", "rate_dx"], n)»    output Real d2y;
  protected
    Real h = 1e-5/max({1e-100{% for each in f.nominals %}, abs(rate_x«loop.index»)/«each|number»{% endfor %}});
  algorithm
    d2y := «f.name»_der(memory, which«listed("x", n)»«listed("rate_dx", n)») + (
%% for sign in "+-"
      «"- " if sign == "-" else ""»«f.name»_der(memory, which{% for i in range(1, n + 1) %}, x«i» «sign» h*rate_x«i»{% endfor %}«listed("dx", n)»)«")/(2*h);" if sign == "-" else ""»
%% endfor
    annotation (Inline=false);
  end «f.name»_der2;
%% endif
%% endfor
end «name»;
