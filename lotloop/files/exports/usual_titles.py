"""What SAP, Odoo, ERPNext, Business Central and frePPLe call their columns, on screen and by field name.

Each list runs from the likeliest title to the least likely. "Item" comes late, since in SAP it numbers the lines.
"""

from __future__ import annotations

from lotloop.files.exports.titles import anywhere, of_heads, of_lines

_ITEM = """material, material number, material no, material code, matnr, materialnummer, item code, item no,
    item number, product/internal reference, product_id/default_code, internal reference, default_code, product code,
    product no, product number, item, product, products, product_id, product variant, product template,
    product_tmpl_id, sku, artikel, artikelnummer, artikelnr, article, part number, part no, produkt,
    product/name, product/display name"""
_QUANTITY = """quantity, qty, order quantity, order qty, ordered quantity, qty ordered, quantity ordered,
    order quantity (item), product_uom_qty, product_qty, scheduled quantity, scheduled qty, item quantity, kwmeng,
    menge, auftragsmenge, bestellmenge, quantity (base), stock qty, qty in unit of entry, qty in un. of entry,
    quantity in unit of entry, quantity in une, erfmg"""
_UNIT = """unit of measure, uom, unit, unit of measure code, product_uom, product_uom_id, uom_id,
    product unit of measure, sales unit, sales unit (item), order unit, oun, vrkme, bstme, einheit, mengeneinheit,
    einheitencode, me, unite"""
_BASE_UNIT = "base unit of measure, base unit, bun, stock uom, meins, bmein, basismengeneinheit, basis-me"
_BASE_QUANTITY = """per, base quantity, base qty, base_qty, bom quantity, bom qty, parent quantity, parent qty,
    output quantity, output qty, batch quantity, batch qty, recipe quantity, bmeng, bmsch, basismenge"""

ITEM = anywhere(_ITEM)
NUMBER = of_heads("no., nr.")  # Business Central's title for a line's item, and anyone's for a row's number
ORDER_NUMBER = of_heads("id, order, order no., order number, document no.")
CUSTOMER = of_heads("customer, sell-to customer, sell-to customer no.")
QUANTITY = anywhere(_QUANTITY)
UNIT = anywhere(_UNIT)
BASE_UNIT = anywhere(_BASE_UNIT)
ENTRY_UNIT = anywhere("unit of entry, eun, erfme, erfassungs-me")
DESCRIPTION = anywhere("description, material description, item name, product name, short text, maktx, bezeichnung")

# A history
SOLD = QUANTITY + anywhere(
    "billed quantity, invoiced quantity, delivery quantity, delivered quantity, quantity done, done, qty change, fkimg"
    ", out qty"
)
POSTING_DATE = anywhere("posting date, pstng date, budat, buchungsdatum")
CLERICAL_DATE = anywhere(
    """entry date, created on, creation date, created, create_date, last modified, lastmodified, last updated on,
    modified, changed on, expiration, expiration date, expiry date, valid until, warranty date, erfasst am"""
)

# Open orders, of customers and to suppliers
DUE_DATE = (
    *anywhere(
        """expected receipt date, expected arrival, receipt date, planned receipt date, date_planned, required by,
        required date, reqd by date, schedule_date, delivery date, deliv. date, item delivery date, eindt, edatu,
        lieferdatum, liefertermin, shipment date, planned shipment date, planned delivery date, commitment_date,
        requested delivery date, expected delivery date, expected date, scheduled date, due date, due, end date, eta"""
    ),
    *anywhere("date, datum"),
)
OPEN_QUANTITY = anywhere(
    """still to be delivered (qty), outstanding quantity, outstanding qty. (base), open quantity, open qty, pending qty,
    qty to deliver, remaining quantity, remaining qty, offene menge, restmenge, restbestellungsmenge"""
)
DELIVERED = anywhere(
    """delivered, received, received qty, received quantity, quantity received, qty_received, delivered qty,
    delivered quantity, delivery quantity, quantity delivered, qty_delivered, quantity shipped, wemng"""
)

# Stock
ON_HAND = anywhere(
    """unrestricted, unrestricted stock, unrestricted use, unrestricted-use stock, labst, frei verwendbar,
    quantity on hand, on hand, on hand quantity, qty_available, balance qty, bal_qty, actual qty, actual quantity,
    inventory, lagerbestand, bestand, stock"""
)

# Bills of materials
PARENT = of_heads(
    f"""parent, parent item, parent item no, parent material, parent product, header material, assembly, finished good,
    production bom no., {_ITEM}, parent bom, bom"""
)
COMPONENT = (
    *anywhere(
        """component, component number, component no, component code, component item, bom component, idnrk,
        komponente, child, child item, ingredient, raw material"""
    ),
    *ITEM,
    *NUMBER,
)
COMPONENT_QUANTITY = (
    *of_lines(_QUANTITY),
    *of_heads("quantity, component quantity, component qty, comp. qty (cun), comp. qty (bun), komponentenmenge"),
    *of_heads(f"qty per, quantity per, {_QUANTITY}"),
)
COMPONENT_UNIT = (*of_lines(_UNIT), *of_heads("component unit, component unit of measure, component uom, cun, un"))
BASE_QUANTITY = of_heads(_BASE_QUANTITY)
HEAD_QUANTITY = of_heads("quantity, qty, product_qty")
HEAD_UNIT = of_heads(f"{_UNIT}, {_BASE_UNIT}")
LEVEL = of_heads("level, explosion level, bom level, stufe")
OPERATION = anywhere(
    "operation, operation no., operation number, operation/activity, activity, op, vornr, vorgang, step"
) + of_lines("name")

# Routings
ROUTED_ITEM = of_heads(f"{_ITEM}, routing no., bill of material, bom")
WORK_CENTRE = (
    *anywhere(
        """work center, work centre, work ctr, workcenter_id, workstation, arbpl, arbeitsplatz, machine center no.,
        work center no., resource, machine"""
    ),
    *NUMBER,
)
IN_MINUTES = (  # as Odoo and ERPNext always count them
    *anywhere("manual duration, time_cycle_manual, default duration, operation time, time_in_mins, time in mins"),
    *of_lines("duration"),
)
RUN_TIME = (*anywhere("run time, machine time, cycle time, duration per unit, duration per, vgw02"), *IN_MINUTES)
SETUP_TIME = anywhere("setup time, setup, set-up, rüstzeit, vgw01")
TIME_UNIT = anywhere("time unit, run time unit of meas. code, run time unit, machine time unit, vge02")
SETUP_TIME_UNIT = anywhere("setup time unit, setup time unit of meas. code, setup unit, vge01")
ROUTING_QUANTITY = (*BASE_QUANTITY, *of_heads("lot size"))

# Suppliers' terms
SUPPLIER = {
    "name": anywhere(
        """supplier name, vendor name, name of supplier, name of vendor, supplier, vendor, vendor no., partner_id,
        default supplier, supplier/supplying plant, lifnr, lieferant"""
    ),
    "price": anywhere("unit price, net price, direct unit cost, price list rate, last purchase rate, cost, netpr"),
    "min_order": anywhere(
        "minimum order quantity, minimum order qty, min order qty, minimum quantity, min_qty, size minimum, moq, minbm"
    ),
    "multiple": anywhere("order multiple, size multiple, rounding value, bstrf"),
    "lead_days": anywhere(
        """lead days, lead time in days, lead time days, delivery lead time, planned deliv. time, planned delivery time,
        lead time calculation, delay, plifz, aplfz"""
    ),
    "per": anywhere("per, price unit, peinh"),
}
