package org.feedertwin.format.opendss.circuit;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.feedertwin.format.Names;
import org.feedertwin.format.opendss.syntax.Location;
import org.feedertwin.format.opendss.syntax.Parameter;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.format.opendss.syntax.Vocabulary;

/** OpenDSS's classes: what each is for, and its properties in OpenDSS's order. */
enum Kind {
    LINECODE(Role.LIBRARY, LineCodeDefinition::new, """
            nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq normamps emergamps faultrate pctperm
            repair kron rg xg rho neutral b1 b0 seasons ratings linetype like"""),
    WIREDATA(Role.LIBRARY, WireDefinition::new, Shared.WIRE),
    CNDATA(Role.LIBRARY, WireDefinition::new, "k diastrand gmrstrand rstrand" + Shared.CABLE + Shared.WIRE),
    TSDATA(Role.LIBRARY, WireDefinition::new, "diashield tapelayer tapelap" + Shared.CABLE + Shared.WIRE),
    LINESPACING(Role.LIBRARY, SpacingDefinition::new, "nconds nphases x h units like"),
    LINEGEOMETRY(Role.LIBRARY, GeometryDefinition::new, """
            nconds nphases cond wire x h units normamps emergamps reduce spacing wires cncable tscable cncables
            tscables seasons ratings linetype like"""),
    XFMRCODE(Role.LIBRARY, TransformerDefinition::new, """
            phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht xlt xscarray thermal n m
            flrise hsrise %loadloss %noloadloss normhkva emerghkva maxtap mintap numtaps %imag ppm_antifloat %rs
            x12 x13 x23 rdcohms seasons ratings like"""),
    LOADSHAPE(Role.LIBRARY, ShapeDefinition::new, """
            npts interval mult hour mean stddev csvfile sngfile dblfile action qmult useactual pmax qmax sinterval
            minterval pbase qbase pmult pqcsvfile memorymapping interpolation like"""),
    XYCURVE(Role.LIBRARY, CurveDefinition::new, """
            npts points yarray xarray csvfile sngfile dblfile x y xshift yshift xscale yscale like"""),
    GROWTHSHAPE(Role.LIBRARY, GrowthDefinition::new, "npts year mult csvfile sngfile dblfile like"),
    VSOURCE(Role.CIRCUIT, SourceDefinition::new, """
            bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 scantype sequence
            bus2 z1 z0 z2 puz1 puz0 puz2 basemva yearly daily duty model puzideal spectrum""" + Shared.ELEMENT),
    LINE(Role.CIRCUIT, LineDefinition::new, """
            bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg rho geometry
            units spacing wires earthmodel cncables tscables b1 b0 seasons ratings linetype""" + Shared.BRANCH),
    TRANSFORMER(Role.CIRCUIT, TransformerDefinition::new, """
            phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht xlt xscarray
            thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps subname
            %imag ppm_antifloat %rs bank xfmrcode xrconst x12 x13 x23 leadlag wdgcurrents core rdcohms seasons
            ratings""" + Shared.BRANCH),
    AUTOTRANS(Role.CIRCUIT, AutoTransDefinition::new, """
            phases windings wdg bus conn kv kva tap %r rdcohms core buses conns kvs kvas taps xhx xht xxt xscarray
            thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps subname
            %imag ppm_antifloat %rs bank xfmrcode xrconst leadlag wdgcurrents""" + Shared.BRANCH),
    CAPACITOR(Role.CIRCUIT, CapacitorDefinition::new, """
            bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states""" + Shared.BRANCH),
    REACTOR(Role.CIRCUIT, ReactorDefinition::new, """
            bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve lmh""" + Shared.BRANCH),
    LOAD(Role.CIRCUIT, LoadDefinition::new, """
            phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status class vminpu vmaxpu
            vminnorm vminemerg xfkva allocationfactor kva %mean %stddev cvrwatts cvrvars kwh kwhdays cfactor cvrcurve
            numcust zipv %seriesrl relweight vlowpu puxharm xrharm spectrum""" + Shared.ELEMENT),
    GENERATOR(Role.CIRCUIT, GeneratorDefinition::new, """
            phases bus1 kv kw pf kvar model vminpu vmaxpu yearly daily duty dispmode dispvalue conn status class vpu
            maxkvar minkvar pvfactor forceon kva mva xd xdp xdpp h d usermodel userdata shaftmodel shaftdata dutystart
            debugtrace balanced xrdp usefuel fuelkwh %fuel %reserve refuel dynamiceq dynout spectrum""" + Shared.ELEMENT),
    PVSYSTEM(Role.CIRCUIT, PvDefinition::new, """
            phases bus1 kv irradiance pmpp %pmpp temperature pf conn kvar kva %cutin %cutout effcurve p-tcurve %r %x
            model vminpu vmaxpu balanced limitcurrent yearly daily duty tyearly tdaily tduty class usermodel userdata
            debugtrace varfollowinverter dutystart wattpriority pfpriority %pminnovars %pminkvarmax kvarmax
            kvarmaxabs pctpmpp kvarlimit""" + Shared.INVERTER + Shared.ELEMENT),
    STORAGE(Role.CIRCUIT, StorageDefinition::new, """
            phases bus1 kv conn kw kvar pf kva %cutin %cutout effcurve varfollowinverter kvarmax kvarmaxabs
            wattpriority pfpriority %pminnovars %pminkvarmax kwrated %kwrated kwhrated kwhstored %stored %reserve
            state %discharge %charge %effcharge %effdischarge %idlingkw %idlingkvar %r %x model vminpu vmaxpu
            balanced limitcurrent yearly daily duty dispmode dischargetrigger chargetrigger timechargetrig class
            dynadll dynadata usermodel userdata debugtrace""" + Shared.INVERTER + Shared.ELEMENT),
    REGCONTROL(Role.CIRCUIT, RegulatorDefinition::new, """
            transformer winding vreg band ptratio ctprim r x bus delay reversible revvreg revband revr revx tapdelay
            debugtrace maxtapchange inversetime tapwinding vlimit ptphase revthreshold revdelay revneutral eventlog
            remoteptratio tapnum reset ldc_z rev_z cogen""" + Shared.ELEMENT),
    CAPCONTROL(Role.CIRCUIT, CapacitorControlDefinition::new, """
            element terminal capacitor type ptratio ctratio onsetting offsetting delay voltoverride vmax vmin delayoff
            deadtime ctphase ptphase vbus eventlog usermodel userdata pctminkvar reset controlsignal""" + Shared.ELEMENT),
    INVCONTROL(Role.CIRCUIT, InverterControlDefinition::new, """
            derlist mode combimode vvc_curve1 hysteresis_offset voltage_curvex_ref avgwindowlen voltwatt_curve dbvmin
            dbvmax argralowv argrahiv dynreacavgwindowlen deltaq_factor voltagechangetolerance varchangetolerance
            voltwattyaxis rateofchangemode lpftau risefalllimit deltap_factor eventlog refreactivepower
            activepchangetolerance monvoltagecalc monbus monbusesvbase voltwattch_curve wattpf_curve wattvar_curve
            pvsystemlist vsetpoint controlmodel vv_refreactivepower""" + Shared.ELEMENT),
    SWTCONTROL(Role.CIRCUIT, SwitchgearDefinition::new, """
            switchedobj switchedterm action lock delay normal state reset""" + Shared.ELEMENT),
    FUSE(Role.PROTECTION, SwitchgearDefinition::new, Shared.PROTECTION),
    RECLOSER(Role.PROTECTION, SwitchgearDefinition::new, Shared.PROTECTION),
    RELAY(Role.PROTECTION, SwitchgearDefinition::new, Shared.PROTECTION),
    ENERGYMETER(Role.OBSERVER, MeterDefinition::new, """
            element terminal action option kvanormal kvaemerg peakcurrent zonelist;""" + Shared.ELEMENT),
    MONITOR(Role.OBSERVER),
    FMONITOR(Role.OBSERVER),
    SENSOR(Role.OBSERVER),
    SPECTRUM(Role.OBSERVER),
    TCC_CURVE(Role.OBSERVER),
    TSHAPE(Role.OBSERVER),
    PRICESHAPE(Role.OBSERVER),

    DYNAMICEXP(Role.OBSERVER),

    FAULT(Role.UNSUPPORTED),
    ISOURCE(Role.UNSUPPORTED),
    VCCS(Role.UNSUPPORTED),
    UPFC(Role.UNSUPPORTED),
    VSCONVERTER(Role.UNSUPPORTED),
    INDMACH012(Role.UNSUPPORTED),
    WINDGEN(Role.UNSUPPORTED),
    GENERIC5(Role.UNSUPPORTED),
    GICLINE(Role.UNSUPPORTED),
    GICSOURCE(Role.UNSUPPORTED),
    GICTRANSFORMER(Role.UNSUPPORTED),

    EXPCONTROL(Role.UNSUPPORTED_CONTROL),
    STORAGECONTROLLER(Role.UNSUPPORTED_CONTROL),
    GENDISPATCHER(Role.UNSUPPORTED_CONTROL),
    UPFCCONTROL(Role.UNSUPPORTED_CONTROL),
    ESPVLCONTROL(Role.UNSUPPORTED_CONTROL);

    enum Role {
        /** Data that elements draw on. */
        LIBRARY,
        CIRCUIT,
        /** Read for the position of its switch alone. */
        PROTECTION,
        /** Cannot change a snapshot. */
        OBSERVER,
        /** Refused while it is enabled. */
        UNSUPPORTED,
        /** Refused while it is enabled and controls are on. */
        UNSUPPORTED_CONTROL
    }

    /** Properties that several classes have. */
    private static final class Shared {
        static final String ELEMENT = " basefreq enabled like";
        static final String BRANCH = " normamps emergamps faultrate pctperm repair" + ELEMENT;
        static final String CABLE = " epsr inslayer diains diacable ";
        static final String WIRE =
                "rdc rac runits gmrac gmrunits radius radunits normamps emergamps diam seasons ratings capradius like";
        static final String INVERTER =
                " kvdc kp pitol safevoltage safemode dynamiceq dynout controlmode amplimit" + " amplimitgain spectrum";
        static final String PROTECTION =
                "monitoredobj monitoredterm switchedobj switchedterm; action normal state" + ELEMENT;
    }

    /** An object of which only the name, and whether it is enabled, matter. */
    private static final class Unread extends Definition {
        @Override
        void set(String property, Value value, DssCircuit circuit) {}
    }

    private static final Map<String, Kind> BY_NAME = new LinkedHashMap<>();

    static {
        for (Kind kind : values()) {
            BY_NAME.put(kind.className, kind);
        }
    }

    final Role role;
    private final String className = name().toLowerCase(Locale.ROOT);

    @SuppressWarnings("ImmutableEnumChecker") // A constructor has no state.
    private final Supplier<Definition> constructor;

    @SuppressWarnings("ImmutableEnumChecker") // A vocabulary never changes.
    private final Vocabulary properties;

    Kind(Role role) {
        this(role, Unread::new, "; element enabled");
    }

    Kind(Role role, Supplier<Definition> constructor, String properties) {
        this.role = role;
        this.constructor = constructor;
        this.properties = new Vocabulary(properties);
    }

    static Kind named(String className) {
        Kind kind = BY_NAME.get(className);
        if (kind == null) {
            throw new ScriptFault(
                    "unknown class " + Names.quote(className) + Names.didYouMean(className, BY_NAME.keySet()));
        }
        return kind;
    }

    String className() {
        return className;
    }

    Definition create(String name, Location where) {
        Definition definition = constructor.get();
        definition.kind = this;
        definition.name = name;
        definition.where = where;
        return definition;
    }

    /** The parameters with their full names. Of a class that is only partly read, the others are dropped. */
    List<Parameter> named(List<Parameter> parameters) {
        return role == Role.LIBRARY || role == Role.CIRCUIT
                ? properties.named(parameters, "property")
                : properties.known(parameters);
    }
}
